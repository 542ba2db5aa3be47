using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Annealing;

/// <summary>Random changes of a design. They need only the kinds of its variables, so they serve black boxes too.</summary>
internal sealed class Moves
{
    /// <summary>A stretch of equal values, such as the hours for which a unit runs, is at most this long.</summary>
    private const int LongestRun = 12;

    /// <summary>Merging takes as long as many other moves, so it is this much rarer than they are.</summary>
    private const int MovesPerMerge = 8;

    /// <summary>A move pairs slots among so many neighbours, which stay in the cache. Repairs reach all.</summary>
    private const int Reach = 4096;

    /// <summary>An array that holds each of its values once may be an order, so this share of its moves keeps it one.</summary>
    private const double OrderShare = 0.8;

    /// <summary>The steps of a real variable span this many factors of e below its range.</summary>
    private const double RealScales = 7;

    /// <summary>A target this close to an allowed value, in steps, is that value but for rounding.</summary>
    private const double TargetRounding = 1e-9;

    private readonly Model model;
    private readonly Landscape landscape;
    private readonly RandomSource random;
    private readonly Kind[] kinds;
    private readonly int[] kindNumbers;
    private readonly double[] stretch;
    private int place;

    /// <summary>Whether the array whose turn it is held each of its values once as that began.</summary>
    private bool isArranged;

    public Moves(Model model, Landscape landscape, RandomSource random)
    {
        (this.model, this.landscape, this.random) = (model, landscape, random);
        var numbers = new Dictionary<Kind, int>();
        int NumberOf(Kind kind) => numbers.TryAdd(kind, numbers.Count) ? numbers.Count - 1 : numbers[kind];
        kindNumbers = [.. model.Axes.Select(Kind.Of).Select(NumberOf)];
        kinds = [.. numbers.OrderBy(kind => kind.Value).Select(kind => kind.Key)];
        stretch = new double[kinds.Select(kind => kind.MayBeOrder ? kind.Length : 0).Max()];
    }

    private double[] Values => landscape.Values;

    public void MakeAny()
    {
        // Slots take turns, which reads memory in order.
        place = place + 1 < model.FreeSlots.Length ? place + 1 : 0;
        var slot = model.FreeSlots[place];
        if (place == 0 || model.FreeSlots[place - 1] < KindOf(slot).First)
        {
            isArranged = IsArranged(KindOf(slot).First);
        }

        if (KindOf(slot).IsOrder || (isArranged && random.NextDouble() < OrderShare))
        {
            Reorder(slot, OtherOf(slot));
            return;
        }

        switch (random.Next(10))
        {
            case 0 or 1 when KindOf(slot).Length > 1:
                Exchange(slot, OtherOf(slot));
                break;
            case 2 when KindOf(slot).Length > 1 && !KindOf(slot).IsList:
                Transfer(slot, OtherOf(slot));
                break;
            case 3 when KindOf(slot).Length > 2 && KindOf(slot).IsDiscrete:
                Run(slot);
                break;
            case 4 when KindOf(slot) is { Length: > 2, IsDiscrete: true, IsSwitch: false } && random.Next(MovesPerMerge) == 0:
                Merge(slot);
                break;
            case 5 or 6:
                Change(slot);
                Follow(new(model.FreeSlots[Near(place, model.FreeSlots.Length)], double.NaN));
                break;
            default:
                Change(slot);
                break;
        }
    }

    /// <summary>Sets the first allowed value that goes as far as is suggested, or else the bound.</summary>
    public void Follow(Suggestion suggestion)
    {
        var (slot, target) = suggestion;
        var value = double.IsNaN(target) ? Drawn(slot) : Reaching(slot, target);
        if (KindOf(slot).IsOrder)
        {
            Exchange(slot, Array.IndexOf(Values, value, KindOf(slot).First, KindOf(slot).Length));
        }
        else
        {
            Set(slot, value);
        }
    }

    private ref readonly Kind KindOf(int slot) => ref kinds[kindNumbers[slot]];

    private bool IsArranged(int first)
    {
        ref readonly var kind = ref KindOf(first);
        if (kind.IsOrder || !kind.MayBeOrder || kindNumbers.AsSpan(first, kind.Length).ContainsAnyExcept(kindNumbers[first]))
        {
            return false;
        }

        var sorted = stretch.AsSpan(0, kind.Length);
        Values.AsSpan(first, kind.Length).CopyTo(sorted);
        sorted.Sort();
        for (var k = 1; k < sorted.Length; k++)
        {
            if (sorted[k] == sorted[k - 1])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>One of so many places, within reach of another.</summary>
    private int Near(int centre, int count) =>
        Math.Clamp(centre - (Reach / 2), 0, Math.Max(0, count - Reach)) + random.Next(Math.Min(count, Reach));

    /// <summary>In an order, places that are far apart may hold items that belong together.</summary>
    private int OtherOf(int slot)
    {
        ref readonly var kind = ref KindOf(slot);
        var other = kind.First + (kind.IsOrder ? random.Next(kind.Length - 1) : Near(slot - kind.First, kind.Length - 1));
        return other < slot ? other : other + 1;
    }

    private void Set(int slot, double value)
    {
        if (value != Values[slot])
        {
            landscape.Set(slot, value);
        }
    }

    /// <summary>Elements of one array may have bounds of their own.</summary>
    private void SetNear(int slot, double value) => Set(slot, Nearest(slot, value));

    private double Nearest(int slot, double value)
    {
        ref readonly var own = ref KindOf(slot);
        return own.IsDiscrete && !own.IsSwitch ? model.Axes[slot].NearestTo(value) : Math.Clamp(value, own.Min, own.Max);
    }

    private void Change(int slot) => Set(slot, Drawn(slot));

    private double Reaching(int slot, double target)
    {
        var (now, way) = (Values[slot], Math.Sign(target - Values[slot]));
        if (KindOf(slot).IsSwitch)
        {
            return way == 0 ? now : way > 0 ? 1 : 0;
        }

        var nearest = Nearest(slot, target);
        if (!KindOf(slot).IsDiscrete || (nearest != now && way * (target - nearest) <= TargetRounding * Math.Abs(nearest - now)))
        {
            return double.IsFinite(nearest) ? nearest : now;
        }

        var axis = model.Axes[slot];
        return axis.ValueOfLevel(Math.Clamp(axis.LevelAt(axis.CoordinateOf(nearest)) + way, 0, axis.LastLevel));
    }

    /// <summary>Another value, more often near than far. In a catalogue, near rows are similar ones.</summary>
    private double Drawn(int slot)
    {
        var now = Values[slot];
        if (KindOf(slot).IsSwitch)
        {
            return 1 - now;
        }

        var (axis, way) = (model.Axes[slot], random.Next(2) == 0 ? -1 : 1);
        var range = axis.IsOpen ? Math.Max(axis.Unit, 2 * Math.Abs(now - axis.Anchor)) : axis.Max - axis.Min;
        if (!axis.IsDiscrete && landscape.Thresholds.TryGetValue(slot, out var thresholds) && random.Next(2) == 0)
        {
            var found = Array.BinarySearch(thresholds, now);
            var ahead = (found < 0 ? ~found : found) + (way * Stride(thresholds.Length));
            return thresholds[(int)Math.Clamp(ahead, 0, thresholds.Length - 1)];
        }

        if (!axis.IsDiscrete)
        {
            // Costs jump at a bound or at 0 more often than elsewhere.
            var end = way > 0 ? axis.Declared.Max : 0;
            var step = way * (axis.IsLog ? now : range) * Math.Exp(-RealScales * random.NextDouble());
            return Nearest(slot, random.Next(4) == 0 && double.IsFinite(end) ? end : now + step);
        }

        if (axis is { IsChoice: true, Rows: null } || (!axis.IsOpen && random.Next(4) == 0))
        {
            return axis.ValueOfLevel(Math.Floor(random.NextDouble() * (axis.LastLevel + 1)));
        }

        var levels = way * Stride(axis.IsCatalogue ? axis.LastLevel : range / axis.Step);
        return axis.IsCatalogue ? axis.ValueAt(axis.CoordinateOf(now) + levels) : axis.NearestTo(now + (levels * axis.Step));
    }

    /// <summary>A whole number from 1 to the most, and usually a small one.</summary>
    private double Stride(double most)
    {
        var share = random.NextDouble();
        return Math.Floor(Math.Pow(1 + most, share * share));
    }

    private void Exchange(int first, int second)
    {
        var (one, other) = (Values[first], Values[second]);
        SetNear(first, other);
        SetNear(second, one);
    }

    /// <summary>Keeps the sum of the array.</summary>
    private void Transfer(int from, int to)
    {
        var before = Values[from];
        Change(from);
        SetNear(to, Values[to] + before - Values[from]);
    }

    private void Run(int first)
    {
        var (value, end) = (Drawn(first), Math.Min(first + 2 + random.Next(LongestRun - 1), KindOf(first).First + KindOf(first).Length));
        for (var slot = first; slot < end; slot++)
        {
            SetNear(slot, value);
        }
    }

    /// <summary>Hands all elements with one value to the values of others, as when a bin is closed.</summary>
    private void Merge(int member)
    {
        var (value, first) = (Values[member], KindOf(member).First);
        for (var slot = first; slot < first + KindOf(member).Length; slot++)
        {
            if (Values[slot] == value)
            {
                SetNear(slot, Values[OtherOf(slot)]);
            }
        }
    }

    /// <summary>Exchanges two items, moves a few from one end of a stretch to the other, or reverses it.</summary>
    private void Reorder(int one, int other)
    {
        var kind = random.Next(4);
        if (kind == 0)
        {
            Exchange(one, other);
            return;
        }

        var (first, length) = (Math.Min(one, other), Math.Abs(one - other) + 1);
        var turn = Math.Min(length - 1, 1 + (random.Next(2) * random.Next(3)));
        Array.Copy(Values, first, stretch, 0, length);
        for (var k = 0; k < length; k++)
        {
            Set(first + k, stretch[kind == 1 ? (k + (one < other ? turn : length - turn)) % length : length - 1 - k]);
        }
    }

    /// <summary>What most moves need of an axis. The elements of an array usually share one.</summary>
    private readonly record struct Kind(double Min, double Max, int First, int Length)
    {
        public bool IsOrder { get; private init; }

        /// <summary>It has as many values as elements.</summary>
        public bool MayBeOrder { get; private init; }

        public bool IsDiscrete { get; private init; }

        public bool IsList { get; private init; }

        public bool IsSwitch { get; private init; }

        public static Kind Of(Axis axis, int slot) =>
            new(axis.Min, axis.Max, slot - Math.Max(0, axis.Element), axis.Element < 0 ? 1 : axis.Variable.Length)
            {
                IsOrder = axis.Variable.IsPermutation,
                MayBeOrder = axis.Variable.IsPermutation
                    || (axis is { IsDiscrete: true, Element: >= 0, LastLevel: > 1 } && axis.LastLevel + 1 == axis.Variable.Length),
                IsDiscrete = axis.IsDiscrete,
                IsList = axis.IsCatalogue,
                IsSwitch = axis is { IsDiscrete: true, Min: 0, Max: 1, LastLevel: 1 },
            };
    }
}
