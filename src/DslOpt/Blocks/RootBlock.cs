using DslOpt.Analysis;
using DslOpt.Graphs;

namespace DslOpt.Blocks;

/// <summary>Runs a root finder on some functions, given the numbers among its arguments.</summary>
internal delegate double[] RootFinder(BoundBody[] functions, double[] numbers);

/// <summary>
/// Where the first of some functions is 0. Its inputs are what each function takes from outside, and then the finder's numbers, such as
/// the bracket. By the implicit function theorem the root moves by −f_x⁻¹·f_p, whichever way it was found.
/// </summary>
internal sealed class RootBlock(Body[] functions, RootFinder find) : Block
{
    private const int UsualIterations = 12;

    private readonly Body residuals = functions[0];

    public override string Deed => "solves equations";

    public override int Outputs => residuals.Arguments;

    public override long Work => UsualIterations * (Outputs + 1) * ForwardWork;

    public override long ForwardWork => residuals.Graph.Work + ((long)Outputs * Outputs);

    public override bool MayJump => residuals.MayJump;

    public override Linearisation Evaluate(double[] inputs, Span<double> outputs, BlockMemory memory)
    {
        var (bound, next) = (new BoundBody[functions.Length], 0);
        for (var k = 0; k < bound.Length; next += functions[k++].Captured)
        {
            bound[k] = new(functions[k], inputs.AsSpan(next));
        }

        var root = find(bound, inputs[next..]);
        root.CopyTo(outputs);
        var (f, n) = (bound[0], Outputs);

        // Its rows are the columns of f_x.
        var transposed = new Lazy<DenseLu?>(() =>
        {
            f.MoveTo(root);
            return DenseLu.Of(f.Along([.. Enumerable.Range(0, n).Select(k => Linearisation.Unit(k, residuals.Graph.Inputs))]));
        });
        double[] Against(double[]? change) => change is null ? [.. Enumerable.Repeat(double.NaN, n)] : [.. change.Select(part => -part)];

        double[][] Forward(double[][] directions)
        {
            var factors = transposed.Value;
            var pushes = f.Along(Array.ConvertAll(directions, change => (double[])[.. new double[n], .. change[..residuals.Captured]]));
            return Array.ConvertAll(pushes, push => Against(factors?.SolveTransposed(push)));
        }

        return new(Forward, weights => f.GradientOf(Against(transposed.Value?.Solve(weights)))[n..]);
    }
}
