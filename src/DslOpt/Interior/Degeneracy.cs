using DslOpt.Algorithms;

namespace DslOpt.Interior;

/// <summary>
/// Finds the multipliers of an optimum that are not unique, because the active rows are linearly dependent along the loose variables.
/// With J for those rows, δ (J Jᵀ + δ)⁻¹ keeps the part of a random vector that Jᵀ annihilates.
/// </summary>
internal static class Degeneracy
{
    /// <summary>δ. A long chain of rows has singular values whose squares are far above this.</summary>
    private const double Softness = 1e-10;

    /// <summary>That of an entry on its bound, which must give way far less than a row does.</summary>
    private const double Rigid = 1e18;

    private const int Passes = 3;

    /// <summary>What is left of an entry of a size near 1 that takes no part.</summary>
    private const double Remnant = 1e-4;

    /// <summary>Uses up the iterate's stiffness and step.</summary>
    /// <returns>A change of the rows' multipliers that balances the same forces, or null if there is none or it cannot be told.</returns>
    public static double[]? FreeChange(Iterate iterate)
    {
        var (program, stiffness) = (iterate.Program, iterate.Stiffness);
        var (random, change, excess) = (new RandomSource(0), new double[program.Rows], 0);
        for (var entry = 0; entry < program.Size; entry++)
        {
            var isHeld = stiffness[entry] > 1 || program.Lower[entry] == program.Upper[entry];
            stiffness[entry] = isHeld ? Rigid : 1;
            if (entry < program.Variables)
            {
                excess -= isHeld ? 0 : 1;
            }
            else if (isHeld)
            {
                change[entry - program.Variables] = random.NextDouble(1, 2);
                excess++;
            }
        }

        // The rows of a curved model may be nearly dependent by nature, as second differences are, so there only a count decides.
        if (program.Rows == 0 || (program.Hessian.Length > 0 && excess <= 0))
        {
            return null;
        }

        Array.Clear(program.Hessian);
        var (forces, step) = (new double[program.Size], iterate.Step);
        if (!iterate.System.FactorAndSolve(stiffness, 0, Softness, forces, change, step))
        {
            return null;
        }

        Dense.Scale(change, Softness, step.Multipliers);
        for (var pass = 1; pass < Passes; pass++)
        {
            iterate.System.Solve(forces, change, step);
            Dense.Scale(change, Softness, step.Multipliers);
        }

        return Dense.MaxAbs(change) > Remnant ? Array.ConvertAll(change, part => Math.Abs(part) > Remnant ? part : 0) : null;
    }
}
