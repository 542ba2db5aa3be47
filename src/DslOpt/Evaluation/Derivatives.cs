using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>One margin: the limit it measures, and the place of its reading in the trace, or -1 if it is no formula.</summary>
internal sealed record MarginRow(ConstraintSpec Constraint, int Number, Limit Limit, int Element, int TracedReading);

/// <summary>Exact derivatives from the compiled or the recorded formulas, along the variables that are real.</summary>
internal sealed class Derivatives
{
    private readonly Snapshot snapshot;
    private readonly Model model;
    private readonly double[] design;
    private readonly int[] slots;

    /// <summary>The derivative of each real variable along its coordinate, at the traced point.</summary>
    private readonly double[] stretches;
    private IFormulaSlopes? formulas;
    private MarginRow[]? rows;
    private Outcome solution = Outcome.Worst;

    public Derivatives(Snapshot snapshot)
    {
        (this.snapshot, model) = (snapshot, snapshot.Model);
        var reals = new List<int>();
        for (var j = 0; j < model.FreeSlots.Length; j++)
        {
            if (!model.AxisOf(j).IsDiscrete)
            {
                reals.Add(j);
            }
        }

        (Reals, Widths, slots, stretches) = ([.. reals], new double[reals.Count], new int[reals.Count], new double[reals.Count]);
        for (var k = 0; k < Reals.Length; k++)
        {
            (slots[k], Widths[k]) = (model.FreeSlots[Reals[k]], model.AxisOf(Reals[k]).Upper - model.AxisOf(Reals[k]).Lower);
        }

        design = new double[model.Axes.Length];
    }

    /// <summary>The coordinates of the real variables.</summary>
    public int[] Reals { get; }

    /// <summary>The unit in which each of them is measured: its range, unless this is a <see cref="Rescaled"/> copy.</summary>
    public double[] Widths { get; }

    /// <summary>Known from the first finite evaluation on.</summary>
    public MarginRow[] Rows => rows ?? [];

    /// <summary>Slopes that a local solver found by differences at its best solution, for explaining the result.</summary>
    public Slopes? AtSolution { get; private set; }

    /// <summary>Keeps a copy of the slopes at a local solver's end, if it is the best end so far and no trace could give them.</summary>
    public void Offer(Slopes slopes, Outcome outcome)
    {
        if (!model.IsAllFormulas && outcome.Beats(solution))
        {
            (solution, AtSolution) = (outcome, AtSolution ?? new Slopes(Reals.Length, Rows.Length));
            slopes.Gradient.CopyTo(AtSolution.Gradient, 0);
            slopes.Jacobian.CopyTo(AtSolution.Jacobian, 0);
            AtSolution.Point = slopes.Point;
        }
    }

    public Derivatives Rescaled(double[] widths)
    {
        var copy = new Derivatives(snapshot) { rows = rows };
        widths.CopyTo(copy.Widths, 0);
        return copy;
    }

    public MarginRow[] RowsFor(ReadOnlySpan<double> readings) => rows ??= ListRows(readings);

    /// <summary>Overwrites the slopes of the members that are formulas. The caller counts it.</summary>
    /// <param name="point">The point.</param>
    /// <param name="slopes">Takes the slopes.</param>
    /// <param name="nudges">A tiny move of each real variable, as a share of its width. It may pass a bound.</param>
    /// <returns>False if the trace cannot decide this point.</returns>
    public bool Trace(ReadOnlySpan<double> point, Slopes slopes, ReadOnlySpan<double> nudges = default)
    {
        model.Decode(point, design);
        for (var k = 0; k < slots.Length; k++)
        {
            stretches[k] = model.Axes[slots[k]].StretchAt(design[slots[k]]);
        }

        for (var k = 0; k < nudges.Length; k++)
        {
            design[slots[k]] += nudges[k] * Widths[k] * stretches[k];
        }

        formulas ??= model.IsRecorded ? new RecordedSlopes(snapshot.Recorded!, slots) : new CompiledSlopes(snapshot.Template, model);
        if (!formulas.MoveTo(design))
        {
            return false;
        }

        for (var i = 0; i < Rows.Length && slopes.Weights is null; i++)
        {
            var reading = Rows[i].TracedReading;
            if (reading >= 0 && i > 0 && Rows[i - 1].TracedReading == reading)
            {
                Dense.Scale(slopes.Row(i), Rows[i].Limit.Sign * Rows[i - 1].Limit.Sign, slopes.Row(i - 1));
            }
            else if (reading >= 0)
            {
                Store(formulas.GradientOf(reading), Rows[i].Limit.Sign, slopes.Row(i));
            }
        }

        if (Array.TrueForAll(model.Objectives, objective => objective.IsFormula))
        {
            AddCost(formulas, slopes.Weights ?? []);
            Store(formulas.TakeGradient(), 1, slopes.Gradient);
        }

        return true;
    }

    private void AddCost(IFormulaSlopes sum, double[] marginWeights)
    {
        for (var k = 0; k < model.Objectives.Length; k++)
        {
            sum.Add(k, model.Weights[k]);
        }

        for (var i = 0; i < marginWeights.Length; i++)
        {
            if (Rows[i].TracedReading >= 0 && marginWeights[i] != 0)
            {
                sum.Add(Rows[i].TracedReading, marginWeights[i] * Rows[i].Limit.Sign);
            }
        }
    }

    /// <summary>A slope that is not finite, as of a root at 0, is stored as NaN for the caller to replace.</summary>
    private void Store(ReadOnlySpan<double> alongSlots, double sign, Span<double> target)
    {
        var (slots, widths, stretches) = (this.slots, Widths, this.stretches);
        for (var k = 0; k < slots.Length; k++)
        {
            var slope = sign * alongSlots[slots[k]] * widths[k] * stretches[k];
            target[k] = double.IsFinite(slope) ? slope : double.NaN;
        }
    }

    private MarginRow[] ListRows(ReadOnlySpan<double> readings)
    {
        var list = new List<MarginRow>();
        var traced = model.Objectives.Length;
        var number = 0;
        for (var walk = new ConstraintWalk(model, readings); walk.MoveNext(); number++)
        {
            var constraint = walk.Constraint;
            for (var part = 0; part < walk.Readings.Length; part++)
            {
                var reading = constraint.IsFormula ? traced++ : -1;
                foreach (var limit in constraint.Limits)
                {
                    list.Add(new(constraint, number, limit, constraint.IsArray ? part : -1, reading));
                }
            }
        }

        return [.. list];
    }
}
