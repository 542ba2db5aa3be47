using DslOpt.Modelling;

namespace DslOpt.Local;

// The moves of the discrete variables.
internal sealed partial class LocalSearch
{
    /// <summary>A variable with no more values than this has them all tried, where no descent follows each.</summary>
    private const int LargestScan = 8;

    /// <summary>Of a long catalogue, a move tries so many of the most similar rows.</summary>
    private const int NearestRows = 12;

    // These keep one round of moves to a few hundred evaluations and a few descents, however many variables there are.
    private const int MostNeighbours = 256;
    private const int MostPairs = 400;
    private const int PairsPerSingle = 4;
    private const int MostDescents = 36;
    private const int MostExchanges = 12;

    /// <summary>Weighing so many pairs takes about as long as one evaluation.</summary>
    private const int PairsPerEvaluation = 16;

    /// <summary>A move that pays is repeated this many times as far.</summary>
    private const double StrideGrowth = 3;

    /// <summary>The first step of the descent after a move, as a share of the ranges: the old optimum is near.</summary>
    private const double StepAfterMove = 0.05;

    // Two descents to one optimum differ by these shares of the slope and of the violation, which is no progress.
    private const double CostNoise = 1e-10;
    private const double ViolationNoise = 1e-4;

    private Sample tried = new([]);

    /// <summary>The caller has chosen the discrete values, so only the real variables move.</summary>
    public bool KeepsDiscretes { get; init; }

    private IEnumerable<Work> MoveDiscretes()
    {
        if (KeepsDiscretes)
        {
            yield break;
        }

        var origin = End;
        var moves = SingleMoves();
        yield return new Samples(moves.ConvertAll(move => move.Sample));
        SawSlope |= moves.Exists(move => move.Sample.Cost != origin.Cost);
        moves.RemoveAll(move => !move.Sample.IsFinite);
        var joint = JointMoves(moves);
        yield return new Samples(joint.ConvertAll(move => move.Sample));
        List<Move> ranked = [.. InOrderOfPromise([.. moves, .. joint.FindAll(move => move.Sample.IsFinite)])];
        if (descent is not null && End.IsFeasible && ranked.Count > 0)
        {
            yield return new Routine(Leap(ranked[0]));
        }

        if (End == origin)
        {
            yield return new Routine(TryInOrder(ranked));
        }

        if (End == origin && moves.Count > 1)
        {
            var pairs = PairMoves(moves);
            yield return new Samples(pairs.ConvertAll(move => move.Sample));
            pairs.RemoveAll(move => !move.Sample.IsFinite);
            yield return new Routine(TryInOrder(InOrderOfPromise(pairs)));
        }
    }

    /// <summary>Lengthens a move for as long as it promises more, so that one descent does the work of several.</summary>
    private IEnumerable<Work> Leap(Move move)
    {
        var farthest = move.Sample;
        for (var stride = StrideGrowth; PromisesMore(move.Sample, End); stride *= StrideGrowth)
        {
            if (Continue(move, stride) is not { } further || further.Point.AsSpan().SequenceEqual(farthest.Point))
            {
                break;
            }

            yield return further;
            if (!PromisesMore(further, farthest))
            {
                break;
            }

            farthest = further;
        }

        if (farthest != move.Sample)
        {
            yield return new Routine(Try(farthest));
        }
    }

    /// <summary>The Lagrangian knows nothing of a constraint without a multiplier, so those must still hold.</summary>
    private bool PromisesMore(Sample sample, Sample other)
    {
        for (var i = 0; i < multipliers.Length && sample.IsFinite; i++)
        {
            if (multipliers[i] == 0 && sample.Margins[i] < 0)
            {
                return false;
            }
        }

        return sample.IsFinite && Lagrangian(sample) < Lagrangian(other);
    }

    /// <summary>Takes the first move that pays, and repeats it in growing strides while that pays too.</summary>
    private IEnumerable<Work> TryInOrder(IEnumerable<Move> moves)
    {
        var origin = End;
        foreach (var move in moves.Take(descent is null ? 1 : MostDescents))
        {
            yield return new Routine(Try(move.Sample));
            for (var stride = StrideGrowth; End == tried && Continue(move, stride) is { } further; stride *= StrideGrowth)
            {
                yield return further;
                yield return new Routine(Try(further));
            }

            if (End != origin)
            {
                yield break;
            }
        }
    }

    private IEnumerable<Work> Try(Sample candidate)
    {
        tried = candidate;
        if (descent is not null && candidate.IsFinite)
        {
            yield return descent.From(candidate, StepAfterMove, End.IsFeasible ? End.Cost : double.PositiveInfinity);
            tried = descent.End;
        }

        if (tried.Outcome.Beats(End.Outcome) && IsClearGain(tried))
        {
            Accept(tried);
        }
    }

    private bool IsClearGain(Sample sample) => End.IsFeasible
        ? End.Cost - sample.Cost > CostNoise * steepness
        : End.Outcome.Violation - sample.Outcome.Violation > ViolationNoise * End.Outcome.Violation;

    /// <summary>With real variables to take up the slack, the Lagrangian estimates what a move will be worth.</summary>
    private int ComparePromise(Sample first, Sample second)
    {
        if (descent is not null && End.IsFeasible)
        {
            return Lagrangian(first).CompareTo(Lagrangian(second));
        }

        return first.Outcome.Beats(second.Outcome) ? -1 : second.Outcome.Beats(first.Outcome) ? 1 : 0;
    }

    private double Lagrangian(Sample sample)
    {
        var value = sample.Cost;
        for (var i = 0; i < multipliers.Length; i++)
        {
            value -= multipliers[i] == 0 ? 0 : multipliers[i] * sample.Margins[i];
        }

        return value;
    }

    /// <summary>One level up or down; for a choice or a short list, every other value.</summary>
    private List<Move> SingleMoves()
    {
        var shifts = new List<Shift>();
        foreach (var j in problem.Discretes)
        {
            var axis = AxisOf(j);
            var level = axis.LevelAt(End.Point[j]);
            if (axis.Variable.IsPermutation)
            {
                continue;
            }

            if (axis.Rows is { } rows && axis.LastLevel > NearestRows)
            {
                shifts.AddRange(rows.NearestTo((int)level).Take(NearestRows).Select(row => new Shift(j, row - level)));
                continue;
            }

            var isScanned = axis.IsChoice || (descent is null && axis.LastLevel < LargestScan);
            var reach = isScanned ? axis.LastLevel : 1;
            for (var by = Math.Max(-reach, -level); by <= Math.Min(reach, axis.LastLevel - level); by++)
            {
                shifts.AddRange(by == 0 ? [] : [new Shift(j, by)]);
            }
        }

        while (shifts.Count > MostNeighbours)
        {
            shifts[problem.Search.Random.Next(shifts.Count)] = shifts[^1];
            shifts.RemoveAt(shifts.Count - 1);
        }

        return shifts.ConvertAll(shift => new Move(Shifted([shift], 1)!, [shift]));
    }

    /// <summary>
    /// All the moves that pay alone, then the better half of them, and so on: many variables need not improve one at a time.
    /// </summary>
    private List<Move> JointMoves(List<Move> singles)
    {
        var paying = singles.FindAll(move => move.Sample.Outcome.Beats(End.Outcome));
        Shift[] shifts = [.. InOrderOfPromise(paying).Select(move => move.Shifts[0]).DistinctBy(shift => shift.Coordinate)];
        var joint = new List<Move>();
        for (var count = shifts.Length; count > 2; count /= 2)
        {
            joint.Add(new Move(Shifted(shifts[..count], 1)!, shifts[..count]));
        }

        return joint;
    }

    private IEnumerable<Move> InOrderOfPromise(List<Move> moves) =>
        moves.OrderBy(move => move.Sample, Comparer<Sample>.Create(ComparePromise));

    /// <summary>Two moves at once, where the sum of their effects promises a gain, as when one member grows and another shrinks.</summary>
    private List<Move> PairMoves(List<Move> singles)
    {
        var pairs = new List<(double Violation, double Cost, Move First, Move Second)>();
        for (var a = 0; a < singles.Count; a++)
        {
            for (var b = 0; b < a; b++)
            {
                var (first, second) = (singles[a], singles[b]);
                var cost = Lagrangian(first.Sample) + Lagrangian(second.Sample) - (2 * Lagrangian(End));
                var isWorthTrying = cost < 0 || !End.IsFeasible || singles.Count <= 2 * LargestScan;
                if (isWorthTrying && first.Shifts[0].Coordinate != second.Shifts[0].Coordinate)
                {
                    pairs.Add((ViolationOfBoth(first.Sample, second.Sample), cost, first, second));
                }
            }
        }

        problem.Charged += pairs.Count / PairsPerEvaluation;
        var count = Math.Min(MostPairs, PairsPerSingle * singles.Count);
        var ranked = pairs.OrderBy(pair => pair.Violation).ThenBy(pair => pair.Cost);

        // A descent may mend what an exchange breaks, so exchanges are kept even where they look worse than the other pairs.
        var exchanges = ranked.Where(pair => descent is not null && pair.First.Shifts[0].Levels * pair.Second.Shifts[0].Levels < 0);
        var best = ranked.Take(count).Union(exchanges.Take(MostExchanges));
        return [.. best.Select(pair => Both(pair.First, pair.Second))];
    }

    private Move Both(Move first, Move second)
    {
        Shift[] shifts = [first.Shifts[0], second.Shifts[0]];
        return new Move(Shifted(shifts, 1)!, shifts);
    }

    private double ViolationOfBoth(Sample first, Sample second)
    {
        var violation = 0.0;
        for (var i = 0; i < End.Margins.Length; i++)
        {
            var margin = first.Margins[i] + second.Margins[i] - End.Margins[i];
            violation -= margin < 0 ? margin : 0;
        }

        return violation;
    }

    private Sample? Continue(Move move, double stride) =>
        Array.Exists(move.Shifts, shift => AxisOf(shift.Coordinate).IsChoice) ? null : Shifted(move.Shifts, stride);

    /// <summary>The end point with the shifts applied as far as the bounds allow, or null if they allow nothing.</summary>
    private Sample? Shifted(Shift[] shifts, double times)
    {
        var sample = End.Copy();
        var hasMoved = false;
        foreach (var (j, by) in shifts)
        {
            var level = AxisOf(j).LevelAt(End.Point[j]);
            var next = Math.Clamp(level + (times * by), 0, AxisOf(j).LastLevel);
            sample.Point[j] = AxisOf(j).CoordinateOfLevel(next);
            hasMoved |= next != level;
        }

        return hasMoved ? sample : null;
    }

    private Axis AxisOf(int coordinate) => problem.Search.Model.AxisOf(coordinate);

    private sealed record Shift(int Coordinate, double Levels);

    private sealed record Move(Sample Sample, Shift[] Shifts);
}
