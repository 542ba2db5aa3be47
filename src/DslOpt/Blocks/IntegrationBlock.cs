using DslOpt.Analysis;
using DslOpt.Graphs;

namespace DslOpt.Blocks;

/// <summary>
/// The states of a differential equation at some times. Its inputs are what the slope takes from outside, the start and the times. A
/// change s of the state follows s′ = f_y·s + f_p, which is integrated beside it.
/// </summary>
/// <param name="slope">A function of the time and the state.</param>
/// <param name="times">How many there are.</param>
/// <param name="moving">The inputs that depend on the variables.</param>
internal sealed class IntegrationBlock(Body slope, int times, int[] moving) : Block
{
    /// <summary>A hundred steps of thirty calls each.</summary>
    private const int UsualCalls = 3000;

    /// <summary>As a share of an input. It balances the integrator's error against the curvature.</summary>
    private const double DifferenceStep = 1e-4;

    private readonly int size = slope.Results.Length;

    /// <summary>A jump of the slope whose time moves changes the state by more than the equation for s shows.</summary>
    private readonly bool mayJump = slope.MayJump;

    public override string Deed => "integrates a differential equation";

    public override int Outputs => size * times;

    public override long Work => UsualCalls * (slope.Graph.Work + ((long)size * size));

    /// <summary>One integration along every moving input serves all gradients, so each is taken to pay a part of it.</summary>
    public override long ReverseWork => Work * Math.Max(1, moving.Length / Tangents.Width);

    public override Linearisation Evaluate(double[] inputs, Span<double> outputs, BlockMemory memory)
    {
        StatesAt(inputs).CopyTo(outputs);
        double[][] Forward(double[][] directions)
        {
            try
            {
                return mayJump ? Array.ConvertAll(directions, direction => Difference(inputs, direction)) : Follow(inputs, directions);
            }
            catch (AnalysisException)
            {
                return Array.ConvertAll(directions, _ => Enumerable.Repeat(double.NaN, Outputs).ToArray());
            }
        }

        return Linearisation.Of(Forward, inputs.Length, moving);
    }

    private double[] StatesAt(double[] inputs)
    {
        var (f, start) = (new BoundBody(slope, inputs), inputs[slope.Captured..^times]);
        return [.. Equations.Integrate((time, state) => f.Call([time, .. state]), start, inputs[^times..]).SelectMany(state => state)];
    }

    private double[] Difference(double[] inputs, double[] direction)
    {
        var speed = inputs.Zip(direction, (value, change) => Math.Abs(change) / (value == 0 ? 1 : Math.Abs(value))).Max();
        var length = speed == 0 ? 1 : DifferenceStep / speed;
        double[] At(double by) => StatesAt([.. inputs.Zip(direction, (value, change) => value + (by * change))]);

        return [.. At(length).Zip(At(-length), (ahead, behind) => (ahead - behind) / (2 * length))];
    }

    private double[][] Follow(double[] inputs, double[][] directions)
    {
        var (f, firstTime) = (new BoundBody(slope, inputs), inputs.Length - times);
        var pushes = Array.ConvertAll(directions, direction => (double[])[.. new double[1 + size], .. direction[..slope.Captured]]);
        double[] Slopes(double time, double[] state)
        {
            var all = new double[state.Length];
            f.Call([time, .. state.AsSpan(0, size)]).CopyTo(all, 0);
            for (var d = 0; d < pushes.Length && state.Length > size; d++)
            {
                state.AsSpan((d + 1) * size, size).CopyTo(pushes[d].AsSpan(1));
            }

            var changes = state.Length > size ? f.Along(pushes) : [];
            for (var d = 0; d < changes.Length; d++)
            {
                changes[d].CopyTo(all, (d + 1) * size);
            }

            return all;
        }

        // A later start leaves less time to move.
        var start = inputs[slope.Captured..firstTime];
        var atStart = Slopes(inputs[firstTime], start);
        var changesOfStart = directions.SelectMany(direction =>
            atStart.Select((rate, i) => direction[slope.Captured + i] - (rate * direction[firstTime])));
        var integrator = new Integrator(Slopes, inputs[firstTime], [.. start, .. changesOfStart], size);
        var results = Array.ConvertAll(directions, _ => new double[Outputs]);
        for (var k = 0; k < times; k++)
        {
            var state = integrator.StateAt(inputs[firstTime + k]);
            var rates = Slopes(inputs[firstTime + k], state[..size]);
            for (var d = 0; d < results.Length; d++)
            {
                state.AsSpan((d + 1) * size, size).CopyTo(results[d].AsSpan(k * size));
                Dense.Add(results[d].AsSpan(k * size, size), directions[d][firstTime + k], rates);
            }
        }

        return results;
    }
}
