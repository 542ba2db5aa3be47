using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Reformulating;

// Values that are linear piece by piece, as a column and rows. Each is held only on the side to which it is pushed.
internal sealed partial class Algebra
{
    /// <summary>A value where a condition is 1, else 0: McCormick's rows, but for terms that the condition pins anyway.</summary>
    public Affine Product(Affine condition, Affine value, Push push, bool isWhole)
    {
        if (condition.IsConstant)
        {
            return condition.Constant * value;
        }

        var (product, loose) = (new AffineSum().Add(condition, value.Constant), new AffineSum());
        foreach (var (atom, factor) in value.Atoms.Zip(value.Factors))
        {
            var pinned = PinnedWithout(condition, atom);
            (double.IsFinite(pinned) ? product : loose).AddAtom(atom, factor);
            product.Add(!condition, double.IsFinite(pinned) ? -factor * pinned : 0);
        }

        var rest = loose.Take();
        if (rest.IsConstant)
        {
            return product.Take();
        }

        var range = RangeOf(rest);
        var column = AddValue(range.Hull(Interval.Of(0)), isWhole, StartOf(condition) != 0 ? StartOf(rest) : 0);
        if (push.HasFlag(Push.Down))
        {
            KeepBelowZero(rest - column, [condition], range.High, margin: 0);
            KeepBelowZero(-column, [!condition], -range.Low, margin: 0);
        }

        if (push.HasFlag(Push.Up))
        {
            KeepBelowZero(column - rest, [condition], -range.Low, margin: 0);
            KeepBelowZero(column, [!condition], range.High, margin: 0);
        }

        return product.Add(column).Take();
    }

    /// <summary>
    /// A value times the factor whose switch is on. It is split into a part for each switch, which is Balas's convex hull.
    /// </summary>
    public Affine Scaled(Affine value, Affine[] switches, double[] factors, bool isWhole)
    {
        var range = RangeOf(value);
        var parts = Array.ConvertAll(switches, isOn => AddValue(range.Hull(Interval.Of(0)), isWhole, StartOf(isOn) * StartOf(value)));
        foreach (var (part, isOn) in parts.Zip(switches))
        {
            KeepBelowZero(part, [!isOn], range.High, margin: 0);
            KeepBelowZero(-part, [!isOn], -range.Low, margin: 0);
        }

        AddRow(Affine.Sum(parts) - value, 0, 0);
        return Affine.Sum(factors.Zip(parts, (factor, part) => factor * part));
    }

    /// <summary>The greatest of some values. It needs switches only if it is pushed up.</summary>
    public Affine Greatest(Affine[] values, Push push, bool isWhole)
    {
        var leader = values.MaxBy(value => RangeOf(value).Low)!;
        var least = RangeOf(leader).Low;
        values = Array.FindAll(values, value => value == leader || RangeOf(value).High > least);
        if (values.Length == 1)
        {
            return leader;
        }

        var (place, start) = values.Select(StartOf).Index().MaxBy(value => value.Item);
        var greatest = AddValue(new(least, values.Max(value => RangeOf(value).High)), isWhole, start);
        var isSwitched = push.HasFlag(Push.Up) && Array.TrueForAll(values, IsSwitchedConstant);
        if (isSwitched)
        {
            KeepBelowSwitched(greatest, values, least, place);
        }

        var isGreatest = push.HasFlag(Push.Up) && !isSwitched ? AddAlternatives(values.Length, place) : [];
        foreach (var (k, value) in values.Index())
        {
            if (push.HasFlag(Push.Down))
            {
                KeepBelowZero(value - greatest, []);
            }

            if (isGreatest.Length > 0)
            {
                KeepBelowZero(greatest - value, [isGreatest[k]]);
            }
        }

        return greatest;
    }

    /// <summary>The value whose condition is 1, where at most one is.</summary>
    public Affine Chosen(List<(Affine Condition, Affine Value)> options, Push push, bool isWhole)
    {
        if (options.TrueForAll(option => option.Value.IsConstant))
        {
            return Affine.Sum(options.Select(option => option.Value.Constant * option.Condition));
        }

        var range = options.Aggregate(Interval.Nothing, (hull, option) => hull.Hull(RangeOf(option.Value)));
        var start = options.Find(option => StartOf(option.Condition) != 0).Value ?? options[0].Value;
        var chosen = AddValue(range, isWhole, StartOf(start));
        foreach (var (condition, value) in options)
        {
            Tie(chosen, value, push, [condition]);
        }

        return chosen;
    }

    /// <summary>The greatest whole number that is at most a value.</summary>
    /// <param name="value">The value.</param>
    /// <param name="gap">The least by which it can fall short of a whole number, or null if that is unknown.</param>
    /// <param name="push">Where the result is pushed.</param>
    public Affine Floor(Affine value, double? gap, Push push)
    {
        var range = RangeOf(value);
        var (lower, upper) = (Math.Floor(range.Low - Grain.LeastGap), Math.Floor(range.High + Grain.LeastGap));
        estimates.Add(Columns.Count);

        // Three thirds may come to just under 1.
        var start = Math.Floor(StartOf(value) + ((gap ?? 0) / 2));
        var floor = Add(new($"whole[{Columns.Count}]", lower, upper, IsInteger: true), start);
        if (push.HasFlag(Push.Up))
        {
            AddRow(floor - value, double.NegativeInfinity, 0);
        }

        if (push.HasFlag(Push.Down))
        {
            AddRow(value - floor, double.NegativeInfinity, 1 - (gap ?? 0), gap is null ? Grain.LeastGap : 0);
        }

        return floor;
    }

    /// <summary>A column that stands for a sum which lies in a range.</summary>
    public Affine Named(Affine sum, Interval range, Push push, bool isWhole)
    {
        var column = AddValue(range, isWhole, StartOf(sum));
        AddRow(sum - column, push.HasFlag(Push.Up) ? 0 : double.NegativeInfinity, push.HasFlag(Push.Down) ? 0 : double.PositiveInfinity);
        return column;
    }

    private bool IsSwitchedConstant(Affine value) =>
        double.IsFinite(value.Constant) && (value.IsConstant || (value.Atoms is [var atom] && IsSwitch(atom)));

    /// <summary>
    /// Holds a column below the greatest of values that a switch each raises above the least. One of those that are raised may be
    /// claimed, as a customer is served by one open depot. The claims need not be whole.
    /// </summary>
    private void KeepBelowSwitched(Affine greatest, Affine[] values, double least, int placeAtStart)
    {
        var (claims, gains) = (new AffineSum(), new AffineSum());
        foreach (var (k, value) in values.Index().Where(value => RangeOf(value.Item).High > least))
        {
            var isRaised = value.Factors[0] > 0 ? Affine.OfAtom(value.Atoms[0]) : !Affine.OfAtom(value.Atoms[0]);
            var start = k == placeAtStart ? StartOf(isRaised) : 0;
            var claim = Add(new($"claim[{Columns.Count}]", 0, 1, IsInteger: false) { IsWhole = true }, start);
            AddRow(claim - isRaised, double.NegativeInfinity, 0);
            claims.Add(claim);
            gains.Add(claim, RangeOf(value).High - least);
        }

        AddRow(claims.Take(), double.NegativeInfinity, 1);
        AddRow(greatest - gains.Take(), double.NegativeInfinity, least);
    }

    private void Tie(Affine column, Affine value, Push push, Affine[] conditions)
    {
        if (push.HasFlag(Push.Down))
        {
            KeepBelowZero(value - column, conditions);
        }

        if (push.HasFlag(Push.Up))
        {
            KeepBelowZero(column - value, conditions);
        }
    }
}
