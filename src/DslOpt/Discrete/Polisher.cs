using DslOpt.Interior;
using DslOpt.Local;
using DslOpt.Modelling;
using DslOpt.Proving;
using DslOpt.Reformulating;

namespace DslOpt.Discrete;

/// <summary>
/// Makes a design of a solution that holds only within a solver's tolerance, and has the class judge it. The whole columns are fixed,
/// which also fixes the side of each test, and the real ones are moved inside the limits.
/// </summary>
internal sealed class Polisher
{
    /// <summary>A strict limit is kept by this share of what another solver would need, which costs less than any gap.</summary>
    private const double MarginShare = 1e-4;

    /// <summary>A design that uses no more of the tolerance of its equalities owes nothing to it.</summary>
    private const double LeastLooseness = 1e-5;

    private const int MostSteps = 150, MostClearances = 4, StepsPerClearance = 8;

    // A vertex that is tidied usually gives back the round numbers of the data. A barrier ends farther from it than a simplex does.
    private static readonly Tidying OfSimplex = new(Digits: 12, BoundReach: 1e-9), OfBarrier = new(Digits: 7, BoundReach: 1e-6);

    private readonly LocalProblem problem;
    private readonly AlgebraicModel algebra;
    private readonly RunDesigns designs;

    public Polisher(LocalProblem problem, AlgebraicModel algebra) =>
        (this.problem, this.algebra, designs) = (problem, algebra.WithMargins(MarginShare), new(problem));

    /// <summary>The work of its descents, in steps of about a nanosecond.</summary>
    public long Steps { get; private set; }

    private Model Model => problem.Search.Model;

    private RecordedModel Program => field ??= AsProgram(algebra);

    /// <summary>Offers the run a solution whose real values are already as good as its whole ones allow.</summary>
    public void Settle(double[] columns)
    {
        var (lower, upper) = BoundsAt(columns);
        var tidy = OfSimplex.Apply(columns, lower, upper);
        if (!IsSound(Judge(tidy, isSettled: false)) && problem.Reals.Length > 0)
        {
            Descend(tidy);
        }
    }

    /// <summary>Offers the run the best real values near a solution for its whole ones.</summary>
    /// <returns>The columns, if the class accepts them.</returns>
    public double[]? Descend(double[] columns)
    {
        var (lower, upper) = BoundsAt(columns);
        double[] weights = [.. algebra.Objectives.Select(objective => objective.IsMaximised ? -1.0 : 1)];
        if (lower.Zip(upper).Any(ends => ends.First > ends.Second) || InteriorSolver.For(Program, weights, lower, upper) is not { } solver)
        {
            return null;
        }

        Steps += (long)(StepsPerClearance * solver.StepWork);
        if (solver.Presolve.IsContradictory || solver.Begin(columns, isNear: true) == Progress.Undefined)
        {
            return null;
        }

        for (var tries = 0; tries <= MostClearances && Iterate(solver, tries == 0 ? MostSteps : StepsPerClearance); tries++)
        {
            var end = solver.Design.Select((value, j) => Math.Clamp(value, lower[j], upper[j])).ToArray();
            var design = DesignOf(end);
            if (Judge(problem.Formulas!.Rounding?.Near(design) ?? design, solver.IsSettled).IsFeasible)
            {
                if (algebra.IsLinear)
                {
                    Judge(OfBarrier.Apply(end, lower, upper), isSettled: false);
                }

                return end;
            }

            solver.KeepClearer();
        }

        return null;
    }

    private static bool IsSound(Sample sample) => sample.IsFeasible && sample.Looseness <= LeastLooseness;

    private static RecordedModel AsProgram(AlgebraicModel algebra)
    {
        var (graph, objectives, rows) = AlgebraicGraph.Of(algebra);
        RecordedRow[] limited =
            [.. algebra.Rows.Zip(rows, (row, node) => new RecordedRow(0, -1, node, Limit.Between(row.Lower, row.Upper)))];
        return new() { Graph = graph, Objectives = objectives, Rows = limited };
    }

    /// <returns>Whether it has ended at a point that is worth judging.</returns>
    private bool Iterate(InteriorSolver solver, int steps)
    {
        var best = problem.Search.Ledger.Best.Standing;
        var costToBeat = best.IsFeasible ? best.Cost : double.PositiveInfinity;
        for (; steps > 0 && solver.Progress == Progress.Running && !(solver.Outlook > costToBeat); steps--)
        {
            Interruption.Poll();
            solver.Step();
            Steps += (long)solver.StepWork;
        }

        return solver.Progress == Progress.Converged || (solver.Progress == Progress.Running && solver.IsNearlyFeasible);
    }

    /// <summary>With the whole columns fixed, a row on one real column is a bound, and often pins it exactly.</summary>
    private (double[] Lower, double[] Upper) BoundsAt(double[] columns)
    {
        var (lower, upper) = (new double[columns.Length], new double[columns.Length]);
        var design = DesignOf(columns);
        foreach (var (j, column) in algebra.Columns.Index())
        {
            var whole = j < design.Length && Model.Axes[j].IsDiscrete ? design[j]
                : column.IsInteger ? Math.Round(columns[j]) : (double?)null;
            (lower[j], upper[j]) = (whole ?? column.Lower, whole ?? column.Upper);
        }

        foreach (var row in algebra.Rows.Where(row => row.Body.IsLinear && (row.When < 0 || lower[row.When] == 1)))
        {
            var terms = row.Body.Atoms.Zip(row.Body.Factors).ToLookup(term => lower[term.First] == upper[term.First]);
            if (terms[false].ToList() is [var (free, factor)])
            {
                var rest = row.Body.Constant + terms[true].Sum(term => term.Second * lower[term.First]);
                var (first, second) = ((row.Lower - rest) / factor, (row.Upper - rest) / factor);
                var least = Math.Clamp(Math.Min(first, second) + 0.0, lower[free], upper[free]);
                (lower[free], upper[free]) = (least, Math.Clamp(Math.Max(first, second) + 0.0, least, upper[free]));
            }
        }

        return (lower, upper);
    }

    private double[] DesignOf(double[] columns) =>
        [.. Model.Axes.Zip(columns, (axis, value) => axis.IsDiscrete ? axis.NearestTo(value) : Math.Clamp(value, axis.Min, axis.Max))];

    private Sample Judge(double[] columns, bool isSettled) => designs.Judge(DesignOf(columns), isSettled);

    /// <param name="Digits">Each value is rounded to so many.</param>
    /// <param name="BoundReach">One this close to a bound, as a share of it or of 1, rests on it.</param>
    private sealed record Tidying(int Digits, double BoundReach)
    {
        public double[] Apply(double[] columns, double[] lower, double[] upper) =>
            [.. columns.Select((value, j) => Apply(value, lower[j], upper[j]))];

        private double Apply(double value, double lower, double upper)
        {
            bool RestsOn(double bound) =>
                double.IsFinite(bound) && Math.Abs(value - bound) <= BoundReach * Math.Min(upper - lower, 1 + Math.Abs(bound));

            return RestsOn(lower) ? lower : RestsOn(upper) ? upper : Math.Max(lower, Math.Min(NumberText.Rounded(value, Digits), upper));
        }
    }
}
