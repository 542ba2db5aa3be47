using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Reformulating;

/// <summary>Columns, curves and rows as they are being written, with the range and the start of each column and curve.</summary>
internal sealed partial class Algebra
{
    /// <summary>A solver takes 1e-6 as a switch's 0, so with a greater factor the switch would no longer hold its row.</summary>
    private const double GreatestFactor = 1e6;

    /// <summary>Far more than a solver can search, and about a gigabyte.</summary>
    private const int MostColumns = 3_000_000;

    private readonly List<Interval> columnRanges = [], curveRanges = [];
    private readonly List<double> curveStarts = [];

    /// <summary>The columns that stand for a value which a solver may overstate or understate.</summary>
    private readonly HashSet<int> estimates = [];

    public List<AlgebraicColumn> Columns { get; } = [];

    public List<double> Start { get; } = [];

    public List<Curve> Curves { get; } = [];

    public List<AlgebraicRow> Rows { get; } = [];

    /// <summary>The member for which rows are being written.</summary>
    public string Member { get; set; } = "";

    /// <inheritdoc cref="AlgebraicModel.HasLogic"/>
    public bool HasLogic { get; private set; }

    public double StartOf(Affine form) => form.ValueAt(Start, curveStarts);

    public Interval RangeOf(Affine form)
    {
        var (low, high) = (form.Constant, form.Constant);
        foreach (var (atom, factor) in form.Atoms.Zip(form.Factors))
        {
            var range = RangeOf(atom);
            low = Affine.Plus(low, factor * (factor > 0 ? range.Low : range.High));
            high = Affine.Plus(high, factor * (factor > 0 ? range.High : range.Low));
        }

        return new(double.IsNaN(low) ? double.NegativeInfinity : low, double.IsNaN(high) ? double.PositiveInfinity : high);
    }

    /// <exception cref="NotSupportedException">There are too many.</exception>
    public Affine Add(AlgebraicColumn column, double start)
    {
        if (Columns.Count == MostColumns)
        {
            throw new NotSupportedException($"{Member} needs more than three million added variables");
        }

        Interruption.Poll(Columns.Count);
        Columns.Add(column);
        columnRanges.Add(new(column.Lower, column.Upper));
        Start.Add(start);
        return Affine.OfAtom(Columns.Count - 1);
    }

    public Affine AddSwitch(bool isOn) => Add(new($"test[{Columns.Count}]", 0, 1, IsInteger: true), isOn ? 1 : 0);

    /// <summary>A form that is 0 or 1 for every design, made to stay so even where its parts are overstated.</summary>
    public Affine AsSwitch(Affine condition)
    {
        var loose = Array.FindAll(condition.Atoms, estimates.Contains);
        var isFirm = Array.TrueForAll(loose, atom => Columns[atom].IsInteger) && RangeOf(condition) is { Low: >= 0, High: <= 1 };
        if (loose.Length == 0 || isFirm)
        {
            return condition;
        }

        var isOn = AddSwitch(StartOf(condition) != 0);
        AddRow(condition - isOn, 0, 0);
        return isOn;
    }

    /// <summary>A whole value of a narrow range is often a condition, and then needs no switch beside it.</summary>
    public Affine AddValue(Interval range, bool isWhole, double start)
    {
        var isInteger = isWhole && range is { Low: >= -1, High: <= 1 };
        var (lower, upper) = isWhole
            ? (Math.Ceiling(range.Low - Grain.LeastGap), Math.Floor(range.High + Grain.LeastGap))
            : (range.Low, range.High);
        estimates.Add(Columns.Count);
        return Add(new($"value[{Columns.Count}]", lower + 0.0, upper + 0.0, isInteger) { IsWhole = isWhole }, start);
    }

    /// <summary>Switches of which one is on.</summary>
    public Affine[] AddAlternatives(int count, int on)
    {
        if (count <= 2)
        {
            var first = count == 1 ? Affine.One : AddSwitch(on == 0);
            return count == 1 ? [first] : [first, !first];
        }

        Affine[] switches = [.. Enumerable.Range(0, count).Select(k => AddSwitch(k == on))];
        AddRow(Affine.Sum(switches), 1, 1);
        return switches;
    }

    public Affine AddCurve(Node operation, params Affine[] operands)
    {
        var curve = new Curve(operation, operands);
        var start = curve.ValueOf(Array.ConvertAll(operands, StartOf));
        if (Array.TrueForAll(operands, operand => operand.IsConstant))
        {
            return Affine.Of(start);
        }

        var range = operation.Op == Op.Select ? RangeOf(operands[1]).Hull(RangeOf(operands[2]))
            : operation.IsTruth ? new(0, 1)
            : Enclosures.Of(operation, RangeOf(operands[0]), RangeOf(operands[^1]));
        Curves.Add(curve with { Range = range });
        curveRanges.Add(range.IsEmpty ? Interval.Anything : range);
        curveStarts.Add(start);
        return Affine.OfAtom(~(Curves.Count - 1));
    }

    /// <exception cref="NotSupportedException">The body is never finite, and that does not meet its limit.</exception>
    public void AddRow(Affine body, double lower, double upper, double margin = 0)
    {
        if (double.IsInfinity(body.Constant) && (body.Constant == lower || body.Constant == upper))
        {
            // As under a capacity without end. Only a curve that is NaN can still fail.
            (body, lower, upper, margin) = (body.Terms, double.NegativeInfinity, double.PositiveInfinity, 0);
        }

        if (!double.IsFinite(body.Constant))
        {
            throw new NotSupportedException($"{Member} has a term that is infinite or NaN for every design");
        }

        if (body.IsLinear && double.IsNegativeInfinity(lower) && double.IsPositiveInfinity(upper))
        {
            return;
        }

        Rows.Add(new(Member, body, lower, upper) { Margin = margin });
        NoteImplications(Rows[^1]);
        NoteCeiling(Rows[^1]);
    }

    /// <summary>A value must be at most 0 where all the conditions are 1. With a margin it must be below.</summary>
    public void KeepBelowZero(Affine value, Affine[] conditions, double margin = 0)
    {
        if (MostOf(value) + margin is > 0 and var most)
        {
            KeepBelowZero(value, conditions, most, margin);
        }
    }

    private bool IsSwitch(int atom) => atom >= 0 && Columns[atom] is { IsInteger: true, Lower: 0, Upper: 1 };

    private Interval RangeOf(int atom) => atom >= 0 ? columnRanges[atom] : curveRanges[~atom];

    /// <summary>The same, given the most that the value can be where a condition fails.</summary>
    private void KeepBelowZero(Affine value, Affine[] conditions, double most, double margin)
    {
        var failures = Affine.Sum(conditions.Select(condition => !condition));
        if (failures.IsConstant)
        {
            if (failures.Constant == 0)
            {
                AddRow(value, double.NegativeInfinity, 0, margin);
            }

            return;
        }

        HasLogic = true;
        if (Math.Abs(most) <= GreatestFactor * Math.Max(1, value.LargestFactor))
        {
            AddRow(value - (most * failures), double.NegativeInfinity, 0, margin);
            return;
        }

        var isOn = AddSwitch(StartOf(failures) == 0);
        var excess = AddValue(new(0, double.PositiveInfinity), isWhole: false, Math.Max(0, StartOf(value) + margin));
        AddRow(isOn + failures, 1, double.PositiveInfinity);
        AddRow(value - excess, double.NegativeInfinity, 0, margin);
        Rows.Add(new(Member, excess, double.NegativeInfinity, 0) { When = isOn.Atoms[0] });
    }
}
