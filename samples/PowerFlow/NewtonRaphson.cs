using System.Numerics;

namespace PowerFlow;

/// <summary>The power flow in polar form, per unit, with buses counted from 0. All its work space is on the stack.</summary>
internal static class NewtonRaphson
{
    private const int MostSteps = 20;
    private const double Tolerance = 1e-10;

    private static readonly bool[] HoldsVoltage = [.. Enumerable.Range(1, Ieee30.Buses).Select(bus => !Ieee30.LoadBuses.Contains(bus))];

    /// <summary>Solves for the angles and the load buses' voltages.</summary>
    /// <param name="taps">Each branch's ratio.</param>
    /// <param name="scheduled">Generation less load at each bus.</param>
    /// <param name="voltages">The start, and then the solution.</param>
    /// <param name="angles">The same, in radians.</param>
    /// <param name="injected">Receives the power that each bus puts into the network.</param>
    /// <param name="flows">Receives each branch's apparent power, at the end where it is larger.</param>
    /// <returns>The steps taken, or null if it did not converge.</returns>
    public static int? Solve(
        ReadOnlySpan<double> taps,
        ReadOnlySpan<Complex> scheduled,
        Span<double> voltages,
        Span<double> angles,
        Span<Complex> injected,
        Span<double> flows)
    {
        var jacobian = new Jacobian(stackalloc Block[Jacobian.Size]);
        Span<Pair> steps = stackalloc Pair[Ieee30.Buses];
        Span<Complex> phasors = stackalloc Complex[Ieee30.Buses];
        for (var step = 0; step <= MostSteps; step++)
        {
            for (var i = 0; i < phasors.Length; i++)
            {
                var (sin, cos) = Math.SinCos(angles[i]);
                phasors[i] = new(voltages[i] * cos, voltages[i] * sin);
            }

            Linearise(taps, phasors, jacobian, injected, flows);
            var largest = 0.0;
            for (var i = 1; i < steps.Length; i++)
            {
                var mismatch = scheduled[i] - injected[i];
                steps[i] = new(mismatch.Real, HoldsVoltage[i] ? 0 : mismatch.Imaginary);
                largest = Math.Max(largest, Math.Max(Math.Abs(steps[i].First), Math.Abs(steps[i].Second)));
            }

            if (!(largest >= Tolerance))
            {
                foreach (ref var flow in flows)
                {
                    flow = Math.Sqrt(flow);
                }

                return double.IsNaN(largest) ? null : step;
            }

            jacobian.Solve(steps);
            for (var i = 1; i < steps.Length; i++)
            {
                angles[i] += steps[i].First;
                voltages[i] *= 1 + steps[i].Second;
            }
        }

        return null;
    }

    /// <summary>Fills the injections, the Jacobian and the squares of the flows.</summary>
    private static void Linearise(
        ReadOnlySpan<double> taps, ReadOnlySpan<Complex> phasors, Jacobian jacobian, Span<Complex> injected, Span<double> flows)
    {
        Span<Complex> own = stackalloc Complex[Ieee30.Buses];
        jacobian.Clear();
        injected.Clear();
        for (var b = 0; b < flows.Length; b++)
        {
            // A tap acts as a lower voltage at the "from" end.
            var branch = Ieee30.Branches[b];
            var (f, t) = (branch.From - 1, branch.To - 1);
            Complex from = phasors[f] * (1 / taps[b]), to = phasors[t], series = Complex.Conjugate(branch.Admittance);
            Complex shunted = new(series.Real, series.Imaginary - branch.Charging), across = from * Complex.Conjugate(to);
            Complex ownFrom = shunted
                * Norm(from), ownTo = shunted * Norm(to), fromTo = -series * across, toFrom = -series * Complex.Conjugate(across);
            own[f] += ownFrom;
            own[t] += ownTo;
            injected[f] += ownFrom + fromTo;
            injected[t] += ownTo + toFrom;
            flows[b] = Math.Max(Norm(ownFrom + fromTo), Norm(ownTo + toFrom));
            jacobian[f, t] = Slopes(f, fromTo);
            jacobian[t, f] = Slopes(t, toFrom);
        }

        for (var i = 1; i < own.Length; i++)
        {
            // Where the voltage is held, the second equation just says that it does not change.
            var (w, s) = (own[i], injected[i]);
            jacobian[i, i] = new(
                w.Imaginary - s.Imaginary,
                s.Real + w.Real,
                HoldsVoltage[i] ? 0 : s.Real - w.Real,
                HoldsVoltage[i] ? 1 : s.Imaginary + w.Imaginary);
        }
    }

    /// <summary>The block of the term U_i·conj(Y_ik·U_k) of a bus's injection.</summary>
    private static Block Slopes(int bus, Complex term) =>
        HoldsVoltage[bus] ? new(term.Imaginary, term.Real, 0, 0) : new(term.Imaginary, term.Real, -term.Real, term.Imaginary);

    private static double Norm(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
}
