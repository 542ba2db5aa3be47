using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Graphs;
using DslOpt.Interior;
using DslOpt.Modelling;
using DslOpt.Structure;

namespace DslOpt.Local;

/// <summary>The recorded graph of a model whose members were all read, as the local solvers use it: on search points.</summary>
internal sealed class Formulas(Model model, RecordedModel recorded)
{
    /// <summary>Each round reaches the next level of nested logarithms and roots.</summary>
    private const int DomainRounds = 4;
    private const int DomainSteps = 40;

    /// <summary>A barrier leaves a variable within this share of its range of a bound that holds it.</summary>
    private const double EndOfTurn = 1e-4;

    private HashSet<int>? turns;
    private bool hasAskedForRounding, mayLoseDesigns;

    public RecordedModel Recorded => recorded;

    /// <summary>The same, with <see cref="HiddenKinks"/> written as what they are.</summary>
    public RecordedModel WithKinks
    {
        get
        {
            if (field is null)
            {
                var kinks = HiddenKinks.In(recorded.Graph, model);
                mayLoseDesigns = kinks?.MayLoseDesigns == true;
                field = kinks?.Rewrite(recorded) ?? recorded;
            }

            return field;
        }
    }

    public bool HasOneOptimum => recorded.Fault < 0 && Convexity.HasOneOptimum && !mayLoseDesigns;

    /// <summary>Their shape within the declared bounds, with every variable taken as real.</summary>
    public Convexity Convexity => field ??= new(
        WithKinks,
        model.Weights,
        Array.ConvertAll(model.Axes, axis => axis.Declared.Min),
        Array.ConvertAll(model.Axes, axis => axis.Declared.Max));

    /// <summary>Where the interior-point method first converged, if all variables are real.</summary>
    public StationaryPoint? Stationary { get; set; }

    /// <summary>Null unless some balance is written with <c>==</c>.</summary>
    public ExactRounding? Rounding
    {
        get
        {
            field = hasAskedForRounding ? field : ExactRounding.Of(model, recorded);
            hasAskedForRounding = true;
            return field;
        }
    }

    /// <summary>Asking for them records the graph, so ask only when they are needed.</summary>
    public static Formulas? Of(Snapshot snapshot) =>
        !snapshot.Model.Has(ModelTraits.Noisy) && snapshot.Recorded is { IsAlgebraic: true } recorded
            ? new(snapshot.Model, recorded)
            : null;

    public double[] DesignAt(ReadOnlySpan<double> point)
    {
        var design = new double[model.Axes.Length];
        model.Decode(point, design);
        return design;
    }

    /// <summary>A copy of a point with the real variables of a design.</summary>
    /// <param name="point">The point.</param>
    /// <param name="design">The design.</param>
    /// <param name="isOptimum">It is worth evaluating even where no coordinate reaches.</param>
    public Sample WithReals(Sample point, double[] design, bool isOptimum = false)
    {
        var moved = point.Copy();
        moved.Design = isOptimum || !model.IsAtOpenEnd(design) ? design : null;
        for (var j = 0; j < moved.Point.Length; j++)
        {
            if (!model.AxisOf(j).IsDiscrete)
            {
                moved.Point[j] = model.AxisOf(j).CoordinateOf(design[model.FreeSlots[j]]);
            }
        }

        return moved;
    }

    /// <summary>A solver for the real variables, with the discrete ones as in a design.</summary>
    public InteriorSolver? SolverAt(double[] design)
    {
        var (lower, upper) = BoundsAt(design);
        return InteriorSolver.For(WithKinks, model.Weights, lower, upper);
    }

    /// <inheritdoc cref="SmoothPiece.OnCuts"/>
    /// <returns>Null if no variable is beyond its cut.</returns>
    public Sample? OnCuts(Sample point)
    {
        var design = DesignAt(point.Point);
        var (lower, upper) = BoundsAt(design);
        double[] moved = [.. SmoothPiece.OnCuts(WithKinks, design).Select((value, j) => Math.Clamp(value, lower[j], upper[j]))];
        return moved.SequenceEqual(design) ? null : WithReals(point, moved);
    }

    /// <summary>A solver for the <see cref="SmoothPiece"/> around the design, or null if that is the whole model.</summary>
    public InteriorSolver? SolverOnPiece(double[] design, IReadOnlySet<int> sparedKinks)
    {
        var (lower, upper) = BoundsAt(design);
        var piece = SmoothPiece.Around(WithKinks, sparedKinks, design);
        return piece is null ? null : InteriorSolver.For(piece, model.Weights, lower, upper);
    }

    /// <summary>
    /// A copy of a point in which each angle that rests on one end of a whole turn is on the other, or null if none does.
    /// </summary>
    public Sample? PastEndsOfTurns(Sample point)
    {
        Sample? turned = null;
        turns ??= Periods.MayHave(recorded.Graph) ? [.. Periods.SlotsOf(model, recorded)] : [];
        for (var j = 0; j < point.Point.Length && turns.Count > 0; j++)
        {
            var axis = model.AxisOf(j);
            var share = (point.Point[j] - axis.Lower) / (axis.Upper - axis.Lower);
            if (!axis.IsDiscrete && share is < EndOfTurn or > 1 - EndOfTurn && turns.Contains(model.FreeSlots[j]))
            {
                (turned ??= point.Copy()).Point[j] = share < EndOfTurn ? axis.Upper : axis.Lower;
            }
        }

        return turned;
    }

    /// <summary>A design nearby at which the roots, logarithms and powers are defined, or null if they are not the trouble.</summary>
    public double[]? IntoDomain(double[] design)
    {
        var (lower, upper) = BoundsAt(design);
        double[]? moved = null;
        for (var round = 0; round < DomainRounds && Domain.Around(recorded.Graph, moved ?? design) is { } domain; round++)
        {
            var solver = InteriorSolver.For(domain, [], lower, upper);
            if (solver is null || solver.Begin(moved ?? design) == Progress.Undefined)
            {
                break;
            }

            while (solver is { Progress: Progress.Running, IsNearlyFeasible: false, Steps: < DomainSteps })
            {
                Interruption.Poll();
                solver.Step();
            }

            moved = solver.Design;
        }

        return moved;
    }

    public (double[] Lower, double[] Upper) BoundsAt(double[] design)
    {
        double[] lower = [.. design], upper = [.. design];
        for (var slot = 0; slot < design.Length; slot++)
        {
            if (!model.Axes[slot].IsDiscrete)
            {
                (lower[slot], upper[slot]) = (model.Axes[slot].Min, model.Axes[slot].Max);
            }
        }

        return (lower, upper);
    }

    /// <summary>Spreads the multipliers of the recorded rows over the margins, none below 0. One that stands for several is NaN.</summary>
    public double[] ToMargins(double[] multipliers, MarginRow[] margins)
    {
        var spread = new double[margins.Length];
        var first = 0;
        for (var i = 0; i < multipliers.Length;)
        {
            // The rows of one constraint, and its margins.
            var constraint = model.Constraints[recorded.Rows[i].Constraint];
            while (first < margins.Length && !ReferenceEquals(margins[first].Constraint, constraint))
            {
                first++;
            }

            for (var number = recorded.Rows[i].Constraint; i < multipliers.Length && recorded.Rows[i].Constraint == number; i++)
            {
                foreach (var limit in recorded.Rows[i].Limits)
                {
                    // A bool may have more rows than margins. Its last margin then stands for the rest.
                    var hasOwn = first < margins.Length && ReferenceEquals(margins[first].Constraint, constraint);
                    var place = hasOwn ? first++ : first - 1;
                    var own = OfLimit(recorded.Rows[i], limit, multipliers[i]);
                    spread[place] = own != 0 && spread[place] != 0 ? double.NaN : spread[place] + own;
                }
            }
        }

        return spread;
    }

    private double OfLimit(in RecordedRow row, Limit limit, double multiplier)
    {
        if (EqualityRules.DifferenceOf(recorded.Graph, row) >= 0)
        {
            return Math.Abs(multiplier);
        }

        // The multiplier of an element such as a && b is the sum of both.
        var isJoined = row.Holds >= 0 && recorded.Graph.Nodes[row.Value] is { Op: Op.Call, Function: MathFunction.Min };
        return isJoined && multiplier != 0 ? double.NaN : Math.Max(0, -limit.Sign * multiplier);
    }
}
