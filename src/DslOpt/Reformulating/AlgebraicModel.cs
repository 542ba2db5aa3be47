using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Reformulating;

internal sealed record AlgebraicColumn(string Name, double Lower, double Upper, bool IsInteger)
{
    /// <summary>Nothing is lost by keeping it whole, though a solver need not.</summary>
    public bool IsWhole { get; init; } = IsInteger;

    /// <summary>The slot that it is, or whose value it encodes. -1 for any other column.</summary>
    public int Slot { get; init; } = -1;
}

/// <summary>Lower ≤ Body ≤ Upper, for the member that needs it.</summary>
internal sealed record AlgebraicRow(string Member, Affine Body, double Lower, double Upper)
{
    /// <summary>
    /// Above 0 if the upper limit is strict. It is then a distance from that limit which a solver's tolerance cannot hide.
    /// </summary>
    public double Margin { get; init; }

    /// <summary>A yes-no column without which the row, one column that is at most 0, does not bind. -1 for none.</summary>
    public int When { get; init; } = -1;
}

/// <summary>A nonlinear operation, whose operands hold only earlier curves.</summary>
internal sealed record Curve(Node Operation, Affine[] Operands)
{
    public Interval Range { get; init; }

    public double ValueOf(double[] operands) => Operation.Op == Op.Select
        ? operands[operands[0] != 0 ? 1 : 2]
        : Operation.Apply(operands[0], operands[^1]);
}

internal sealed record AlgebraicObjective(string Name, Affine Body, bool IsMaximised);

/// <summary>
/// A recorded model in the terms that other solvers know. A design is feasible just if the added columns can meet the rows, and the best
/// that they can make of the objective is the design's own.
/// </summary>
internal sealed record AlgebraicModel
{
    // Solvers take 1e-9 as 0 and 1e-7 as no violation, whatever the scale, and lose such digits beside large numbers.
    private const double WidestRatio = 1e8;
    private const double LargestNumber = 1e12;
    private const double NarrowestRange = 1e-4;

    /// <summary>Terms that together move a row by less than this are within a solver's tolerance, however it treats them.</summary>
    private const double NegligibleEffect = 1e-8;

    /// <summary>The slots, and then the variables that were added.</summary>
    public required List<AlgebraicColumn> Columns { get; init; }

    public required List<Curve> Curves { get; init; }

    public required List<AlgebraicRow> Rows { get; init; }

    /// <summary>One, unless there are several without weights, or none.</summary>
    public required List<AlgebraicObjective> Objectives { get; init; }

    /// <summary>The columns at the design that the model was written for.</summary>
    public required double[] Start { get; init; }

    /// <summary>It holds tests, alternatives or other rows that a switch turns off.</summary>
    public bool HasLogic { get; init; }

    /// <summary>The int arithmetic of a variable without a bound is taken not to overflow.</summary>
    public bool AssumesNoOverflow { get; init; }

    /// <summary>Feasible designs that cost this or more may be missing.</summary>
    public double Ceiling { get; init; } = double.PositiveInfinity;

    public bool IsLinear => Curves.Count == 0;

    /// <summary>What is minimised, if there is at most one objective.</summary>
    public Affine Cost => Objectives is [var only] ? (only.IsMaximised ? -only.Body : only.Body) : Affine.Zero;

    /// <summary>Whether its numbers are such that a solver's tolerances leave its bounds worth believing.</summary>
    public bool IsWellScaled =>
        Columns.TrueForAll(column => column.Upper - column.Lower is 0 or >= NarrowestRange && IsModest(column.Lower, column.Upper))
        && Rows.TrueForAll(row => IsEven(row.Body) && IsModest(row.Lower, row.Upper) && !DemandsTooMuch(row))
        && Curves.TrueForAll(curve => !curve.Range.MayBeNaN && curve.Range.Abs().High <= LargestNumber && curve.Operands.All(IsEven))
        && Cost.LargestFactor <= LargestNumber && double.IsFinite(CostDoubt);

    /// <summary>What the small terms of the cost can change. A solver may overlook them, so its bound holds to within this.</summary>
    public double CostDoubt => 2 * EffectOfSmallTerms(Cost);

    /// <summary>
    /// The same with each strict limit moved inwards by a share of its margin. Without that, strict limits admit their edge.
    /// </summary>
    public AlgebraicModel WithMargins(double share) => this with
    {
        Rows = Rows.ConvertAll(row => row.Margin == 0 ? row : row with { Upper = row.Upper - (share * row.Margin), Margin = 0 }),
    };

    public double[] CurvesAt(double[] columns)
    {
        var values = new double[Curves.Count];
        foreach (var (k, curve) in Curves.Index())
        {
            values[k] = curve.ValueOf(Array.ConvertAll(curve.Operands, operand => operand.ValueAt(columns, values)));
        }

        return values;
    }

    public double CostAt(double[] columns) => Cost.ValueAt(columns, CurvesAt(columns));

    public Interval RangeOf(Affine form) =>
        form.Atoms.Zip(form.Factors, (atom, factor) => Interval.Of(factor) * RangeOf(atom))
            .Aggregate(Interval.Of(form.Constant), (sum, term) => sum + term);

    private static bool IsModest(params double[] limits) =>
        Array.TrueForAll(limits, limit => double.IsInfinity(limit) || Math.Abs(limit) <= LargestNumber);

    /// <summary>A huge constant that leaves room does no harm. One that must be made up for, a solver takes as infinite.</summary>
    private static bool DemandsTooMuch(AlgebraicRow row) =>
        row.Lower - row.Body.Constant > LargestNumber || row.Body.Constant - row.Upper > LargestNumber;

    private Interval RangeOf(int atom) => atom >= 0 ? new(Columns[atom].Lower, Columns[atom].Upper) : Curves[~atom].Range;

    /// <summary>Tables often hold a value that is next to 0, such as the cosine of a right angle.</summary>
    private bool IsEven(Affine form) =>
        form.LargestFactor is var largest and <= LargestNumber && EffectOfSmallTerms(form) <= NegligibleEffect * Math.Min(1, largest);

    private double EffectOfSmallTerms(Affine form)
    {
        double SizeOf(int atom) => RangeOf(atom).Abs().High;

        var least = form.LargestFactor / WidestRatio;
        return form.Atoms.Zip(form.Factors, (atom, factor) => Math.Abs(factor) < least ? Math.Abs(factor) * SizeOf(atom) : 0).Sum();
    }
}
