using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>Looks from a design along the open sides, by orders of magnitude, for what a search cannot reach or see.</summary>
/// <param name="model">The model.</param>
/// <param name="design">Where a search ended.</param>
/// <param name="measure">The cost and the violation of a design. The cost is −∞ where it has overflowed downwards.</param>
/// <param name="negligible">Gains in the cost and in the violation that are worth no further search, beside their rounding.</param>
internal sealed class Extrapolation(Model model, double[] design, Func<double[], Outcome> measure, Outcome negligible)
{
    /// <summary>The square of a larger value would overflow.</summary>
    private const double Farthest = 1e150;

    /// <summary>No quantity of a model is as large, and a search can still multiply three of them.</summary>
    private const double FarthestSearched = 1e80;

    /// <summary>A variable so many units from its anchor has run far.</summary>
    private const double FarUnits = 1e4;

    /// <summary>Moving the far variables by this share must change less than a gain that is real, and not made by their rounding.</summary>
    private const double Jiggle = 1e-9;

    /// <summary>
    /// An objective has no end if a stretch gains this share of the one before it, at least. A logarithm gains all of it.
    /// </summary>
    private const double LastingShare = 0.5;

    /// <summary>Huge values may upset a simulation, so without a gain it goes no further than a search might take it.</summary>
    private const double SimulatedUnits = 1e12;

    private const double Rounding = 2e-15;
    private const int MostDirections = 32;

    /// <summary>With more open variables than this, only whole arrays are tried.</summary>
    private const int FewVariables = 16;

    private const int InwardDecades = 24;
    private const int MostDecades = 16;

    /// <summary>Powers of ten. A square that is relative to its optimum shows a gain from 16 of them below it.</summary>
    private static readonly int[] Rungs = [4, 8, 12, 16, 24, 36, 48, 60, 75, 90, 110, 130, 150, 300];

    private readonly int[] open = Array.ConvertAll(model.OpenCoordinates, coordinate => model.FreeSlots[coordinate]);
    private Outcome? own;

    public Runaway? Runaway { get; private set; }

    /// <summary>A far better design, from which to search again.</summary>
    public double[]? Better { get; private set; }

    private Outcome Own => own ??= measure(design);

    /// <summary>The variables that have run far, or to the end of their type.</summary>
    private List<Move> FarMoves =>
    [
        .. open.Where(slot => IsFar(model.Axes[slot], design[slot]) || model.Axes[slot].IsAtOpenEnd(design[slot]))
            .Select(slot => MoveOf(slot, 0)),
    ];

    public static bool IsFar(Axis axis, double value) => axis.IsOpen && Math.Abs(value - axis.Anchor) > FarUnits * axis.Unit;

    /// <summary>Whether a value is too close to its anchor for a search in the present unit to tell it from that.</summary>
    public static bool IsNear(Axis axis, double value) => axis is { IsOpen: true, IsDiscrete: false }
        && Math.Abs(value - axis.Anchor) * FarUnits <= axis.Unit;

    public void Run()
    {
        foreach (var moves in Directions().Take(MostDirections).Prepend(FarMoves))
        {
            if (moves.Count > 0 && Runaway is null && Better is null)
            {
                Climb(moves);
            }
        }

        var mayLookInwards = open.Length <= FewVariables && !model.Has(CompilerServices.ModelTraits.Simulated);
        foreach (var moves in mayLookInwards ? Directions().Where(moves => moves.Count == 1) : [])
        {
            Better ??= Runaway is null && IsNear(model.Axes[moves[0].Slot], design[moves[0].Slot]) ? Inwards(moves) : null;
        }
    }

    /// <summary>Whether the design owes a real gain to how far it has run.</summary>
    public bool GainsByDistance() => FarMoves is [_, ..] moves && IsRealGain(measure(At(moves, 0.1)), Own, moves, 1);

    /// <summary>
    /// Whether costs that were reached at equal ratios of distance, the last one near the end of the doubles, go on falling.
    /// </summary>
    public static bool IsEndless(List<double> costs, double[] last) => Dense.MaxAbs(last) > FarthestSearched
        && costs is [.., var first, var second, var third] && second - third >= LastingShare * (first - second);

    /// <summary>A far design, a little nearer to where it came from.</summary>
    public static double[] Jiggled(double[] from, double[] far) =>
        [.. far.Select((value, slot) => value - (JiggleOf(slot) * (value - from[slot])))];

    /// <summary>Another share for each, since rounding may hide a difference of two large values.</summary>
    private static double JiggleOf(int number) => Jiggle * (1 + Math.Log(number + 1));

    /// <summary>Each variable to each open side, and then each element of an array.</summary>
    private IEnumerable<List<Move>> Directions()
    {
        var variables = open.GroupBy(slot => model.Axes[slot].Variable).Select(slots => slots.ToList());
        var elements = open.Where(slot => open.Length <= FewVariables && model.Axes[slot].Variable.Length > 1)
            .Select(slot => new List<int> { slot });
        return from slots in variables.Concat(elements)
               from sign in (int[])[1, -1]
               select slots.Where(slot => model.Axes[slot].IsOpenTowards(sign)).Select(slot => MoveOf(slot, sign)).ToList();
    }

    /// <summary>A sign of 0 stands for the side that the variable is on.</summary>
    private Move MoveOf(int slot, int sign)
    {
        var axis = model.Axes[slot];
        var distance = design[slot] - axis.Anchor;
        return new(slot, sign == 0 ? distance : sign * Math.Max(Math.Abs(distance), axis.Unit));
    }

    private void Climb(List<Move> moves)
    {
        var top = moves.Min(RoomOf);
        var (reached, last) = (1.0, Own);
        var (factor, best) = (1.0, Own);
        foreach (var rung in Rungs.Select(power => Math.Min(Math.Pow(10, power), top)).TakeWhile(_ => reached < top))
        {
            var outcome = measure(At(moves, rung));
            if (!MayGoOn(last, outcome, rung))
            {
                break;
            }

            if (double.IsNegativeInfinity(outcome.Cost))
            {
                Runaway = Own.IsFeasible ? new(design, At(moves, rung), IsProved: false) : null;
                break;
            }

            (reached, last) = (rung, outcome);
            (factor, best) = IsNotable(best, outcome) ? (rung, outcome) : (factor, best);
        }

        if (reached >= top && Own.IsFeasible && GainsToTheEnd(moves, top))
        {
            Runaway = new(At(moves, top / FarUnits), At(moves, top), IsProved: false);
        }
        else if (Runaway is null && factor > 1 && IsRealGain(Own, best, moves, factor))
        {
            Better = At(moves, Refined(moves, factor, best, top));
        }
    }

    /// <summary>The unit is only a guess, so a variable that rests on its anchor may have its best value far below it.</summary>
    private double[]? Inwards(List<Move> moves)
    {
        var (found, best) = ((double[]?)null, Own);
        for (var power = 0; power < InwardDecades; power++)
        {
            var near = At(moves, Math.Pow(0.1, power) / FarUnits);
            var outcome = measure(near);
            (found, best) = double.IsFinite(outcome.Cost) && IsNotable(best, outcome) ? (near, outcome) : (found, best);
        }

        return found;
    }

    /// <summary>The factor at which a move ends, for its type or for all.</summary>
    private double RoomOf(Move move)
    {
        var axis = model.Axes[move.Slot];
        return (Math.Clamp(Math.CopySign(Farthest, move.Distance), axis.Min, axis.Max) - axis.Anchor) / move.Distance;
    }

    private bool MayGoOn(Outcome last, Outcome outcome, double rung)
    {
        var isWorse = last.IsFeasible ? last.Beats(outcome) : outcome.Violation > last.Violation;
        var isFlat = Own.IsFeasible ? outcome.Cost == Own.Cost : outcome.Violation == Own.Violation;
        var isRisky = isFlat && rung >= SimulatedUnits && model.Has(CompilerServices.ModelTraits.Simulated);
        return !isWorse && !isRisky && outcome.Cost < double.PositiveInfinity;
    }

    /// <summary>The last two stretches of equal ratio, each a quarter of the orders of magnitude.</summary>
    private bool GainsToTheEnd(List<Move> moves, double top)
    {
        var ratio = Math.Pow(top * moves.Max(move => Math.Abs(move.Distance) / Math.Min(1, model.Axes[move.Slot].Unit)), 0.25);
        var (first, second, third) = (measure(At(moves, top / ratio / ratio)), measure(At(moves, top / ratio)), measure(At(moves, top)));
        var earlier = first.IsFeasible ? first.Cost - second.Cost : 0;
        return second.IsFeasible && third.IsFeasible && second.Cost - third.Cost >= LastingShare * earlier
            && IsRealGain(second, third, moves, top);
    }

    /// <summary>The best power of ten around a rung.</summary>
    private double Refined(List<Move> moves, double factor, Outcome best, double top)
    {
        foreach (var step in (ReadOnlySpan<double>)[10, 0.1])
        {
            for (var left = MostDecades; left > 0 && factor * step <= top; left--)
            {
                var outcome = measure(At(moves, factor * step));
                if (!(step > 1 ? outcome.Beats(best) : !best.Beats(outcome)) || !double.IsFinite(outcome.Cost))
                {
                    break;
                }

                (factor, best) = (factor * step, outcome);
            }
        }

        return factor;
    }

    private bool IsNotable(Outcome before, Outcome after) => before.IsFeasible
        ? after.IsFeasible && before.Cost - after.Cost > negligible.Cost + (Rounding * Math.Abs(before.Cost))
        : after.IsFeasible || before.Violation - after.Violation > negligible.Violation + (Rounding * before.Violation);

    private bool IsRealGain(Outcome before, Outcome after, List<Move> moves, double factor)
    {
        if (!IsNotable(before, after))
        {
            return false;
        }

        var shortened = moves.Select((move, k) => move with { Distance = move.Distance * (1 - JiggleOf(k)) });
        var jiggled = measure(At([.. shortened], factor));
        return before.IsFeasible
            ? Math.Abs(jiggled.Cost - after.Cost) < before.Cost - after.Cost
            : Math.Abs(jiggled.Violation - after.Violation) < before.Violation - after.Violation;
    }

    private double[] At(List<Move> moves, double factor)
    {
        double[] moved = [.. design];
        foreach (var (slot, distance) in moves)
        {
            var axis = model.Axes[slot];
            var value = Math.Clamp(axis.Anchor + (factor * distance), axis.Min, axis.Max);
            moved[slot] = axis.IsDiscrete ? axis.NearestTo(value) : value;
        }

        return moved;
    }

    private readonly record struct Move(int Slot, double Distance);
}
