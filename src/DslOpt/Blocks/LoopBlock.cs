using DslOpt.Graphs;

namespace DslOpt.Blocks;

/// <summary>
/// The state of a loop as its last pass begins. Its inputs are the first state and what a pass takes from outside. A loop need not
/// converge to anything, so its slopes follow its passes.
/// </summary>
/// <param name="pass">Gives the next state, and then the truth that the loop goes round again.</param>
internal sealed class LoopBlock(Body pass) : Block
{
    private const int UsualPasses = 20;

    /// <summary>The states of all passes are kept, in up to 400 MB. The class itself judges a design that needs more.</summary>
    private const int MostValues = 50_000_000;

    private readonly int size = pass.Arguments;

    public override string Deed => "loops until a test on the variables ends it";

    public override int Outputs => size;

    public override long Work => UsualPasses * pass.Graph.Work;

    public override long ReverseWork => 2 * Work;

    /// <summary>The directions of a sweep share its passes.</summary>
    public override long ForwardWork => Work / 4;

    public override bool IsLoop => true;

    public override Linearisation Evaluate(double[] inputs, Span<double> outputs, BlockMemory memory)
    {
        var (f, trail, passes) = (new BoundBody(pass, inputs.AsSpan(size)), new List<double>(inputs[..size]), 0);
        ReadOnlySpan<double> StateAt(int number) =>
            System.Runtime.InteropServices.CollectionsMarshal.AsSpan(trail).Slice(number * size, size);

        for (f.MoveTo(StateAt(0)); f[size] != 0 && !f.HasThrown; f.MoveTo(StateAt(passes)))
        {
            if (++passes > MostValues / (size + 1))
            {
                throw new AnalysisException("The loop does not end.");
            }

            for (var k = 0; k < size; k++)
            {
                trail.Add(f[k]);
            }
        }

        StateAt(memory.EndsLoopsEarly ? Math.Max(0, passes - 1) : passes).CopyTo(outputs);
        double[][] Forward(double[][] directions)
        {
            var changes = Array.ConvertAll(directions, direction => direction[..]);
            for (var number = 0; number < passes; number++)
            {
                f.MoveTo(StateAt(number));
                foreach (var (next, change) in f.Along(changes).Zip(changes))
                {
                    next.AsSpan(0, size).CopyTo(change);
                }
            }

            return Array.ConvertAll(changes, change => change[..size]);
        }

        double[] Reverse(double[] weights)
        {
            double[] gradient = [.. weights, .. new double[pass.Captured]];
            for (var number = passes - 1; number >= 0; number--)
            {
                f.MoveTo(StateAt(number));
                var own = f.GradientOf(gradient.AsSpan(0, size));
                Array.Clear(gradient, 0, size);
                Dense.Add(gradient, 1, own);
            }

            return gradient;
        }

        return new(Forward, Reverse);
    }
}
