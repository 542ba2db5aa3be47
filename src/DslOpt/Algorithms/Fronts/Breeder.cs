using System.Runtime.CompilerServices;
using DslOpt.Algorithms;

namespace DslOpt.Pareto;

/// <summary>Makes the trials of <see cref="ParetoDe"/>. Each move is chosen in proportion to how often it has lately paid.</summary>
internal sealed class Breeder(FrontSearch search)
{
    private const double LeastShare = 0.08;
    private const double Memory = 0.9;

    /// <summary>A trial that only joins the front is worth this much, beside 1 for one that beats its parent.</summary>
    private const double SurvivalWorth = 0.03;

    /// <summary>A neighbour is the nearest of this many random members.</summary>
    private const int NeighbourDraws = 6;

    /// <summary>
    /// The share of sparse moves that are mutations, because differences vanish in a coordinate on which all members agree.
    /// </summary>
    private const double MutationShare = 0.3;

    private const double MutationIndex = 20;

    private static readonly int MoveCount = Enum.GetValues<Move>().Length;

    private readonly Search run = search.Search;
    private readonly RandomSource random = search.Search.Random;
    private readonly Population trials = search.Search.CreatePopulation(search.Size);
    private readonly Population bases = search.Search.CreatePopulation(search.Size);
    private readonly Move[] moves = new Move[search.Size];
    private readonly Candidate[] parents = new Candidate[search.Size];
    private readonly double[] tries = new double[MoveCount], gains = new double[MoveCount], shares = new double[MoveCount];

    /// <summary>With two objectives, the distance along the first layer to each of its members but the first.</summary>
    private readonly List<double> gaps = [];

    private List<Candidate> members = [];
    private double[]? places;

    private enum Move
    {
        /// <summary>
        /// A difference step in a coordinate or two, which suits variables that act alone and jumps between their local optima.
        /// </summary>
        Sparse,

        /// <summary>
        /// A difference of neighbours in all coordinates, which follows a front along which the variables change together.
        /// </summary>
        Along,

        /// <summary>Towards a better neighbour, plus a difference, in a random share of the coordinates.</summary>
        Towards,

        /// <summary>Half the coordinates of another member and one mutation, which combines what different members have learnt.</summary>
        Blend,

        /// <summary>
        /// A point between two neighbours on the front, more likely the wider their gap. It spreads what a polished
        /// design has gained.
        /// </summary>
        Bridge,
    }

    public Population Breed()
    {
        members = search.Members;
        var finite = members.FindAll(member => member.IsFinite);
        places = finite.Count == members.Count ? new Frame(finite).Places(members) : null;
        UpdateShares();
        MeasureGaps();
        for (var i = 0; i < members.Count; i++)
        {
            var parent = members[i].Rank == 0 ? i : Math.Min(i, random.Next(members.Count));
            moves[i] = Draw();
            parent = moves[i] == Move.Bridge && gaps.Count > 0 ? DrawGap() : parent;
            parents[i] = members[parent];
            parents[i].Point.CopyTo(bases[i]);
            parents[i].Point.CopyTo(trials[i]);
            if (finite.Count == 0)
            {
                run.Box.Draw(trials[i], random);
            }
            else
            {
                Apply(moves[i], parent, trials[i]);
            }
        }

        search.Confine(trials, bases);
        return trials;
    }

    /// <summary>Credits each move, once the children have been through selection.</summary>
    public void Learn(List<Candidate> children)
    {
        var survivors = search.Members.ToHashSet();
        for (var i = 0; i < children.Count; i++)
        {
            tries[(int)moves[i]]++;
            gains[(int)moves[i]] += !survivors.Contains(children[i]) ? 0 : search.IsBetter(children[i], parents[i]) ? 1 : SurvivalWorth;
        }
    }

    private void UpdateShares()
    {
        for (var move = 0; move < MoveCount; move++)
        {
            (tries[move], gains[move]) = (Memory * tries[move], Memory * gains[move]);
            shares[move] = (gains[move] + 0.01) / (tries[move] + 1);
        }

        var total = shares.Sum();
        for (var move = 0; move < MoveCount; move++)
        {
            shares[move] = LeastShare + ((1 - (MoveCount * LeastShare)) * shares[move] / total);
        }
    }

    private void MeasureGaps()
    {
        gaps.Clear();
        for (var i = 1; places is not null && search.Least.Length == 2 && i < members.Count && members[i].Rank == 0; i++)
        {
            gaps.Add(gaps.LastOrDefault() + (places[2 * i] - places[(2 * i) - 2]) + (places[(2 * i) - 1] - places[(2 * i) + 1]));
        }
    }

    /// <summary>The member before the gap.</summary>
    private int DrawGap() => gaps.BinarySearch(random.NextDouble() * gaps[^1]) is var found && found >= 0 ? found : ~found;

    private Move Draw()
    {
        var (move, u) = (0, random.NextDouble());
        while (move < MoveCount - 1 && (u -= shares[move]) >= 0)
        {
            move++;
        }

        return (Move)move;
    }

    [MethodImpl(Jit.Kernel)]
    private void Apply(Move move, int parent, Span<double> trial)
    {
        var (factor, certain) = (ScaleFactor.Draw(random, 0.5, 0.2), random.Next(trial.Length));
        switch (move)
        {
            case Move.Sparse when random.NextDouble() < MutationShare:
                Genetics.Mutate(run, trial, certain, MutationIndex);
                break;
            case Move.Sparse:
                var (origin, a, b) = (random.Next(2) == 0 ? members[parent].Point : Any(), Any(), Any());
                factor = random.Next(2) == 0 ? 1 : factor;
                for (var j = certain; ; j = random.Next(trial.Length))
                {
                    trial[j] = origin[j] + (factor * (a[j] - b[j]));
                    if (random.Next(2) == 0)
                    {
                        break;
                    }
                }

                break;
            case Move.Along:
                (a, b) = (members[Neighbour(parent)].Point, members[random.Next(2) == 0 ? parent : Neighbour(parent)].Point);
                for (var j = 0; j < trial.Length; j++)
                {
                    trial[j] += factor * (a[j] - b[j]);
                }

                break;
            case Move.Towards:
                var (leader, rate) = (members[Leader(parent)].Point, random.NextDouble());
                (a, b) = random.Next(2) == 0 ? (Any(), Any()) : (members[Neighbour(parent)].Point, members[Neighbour(parent)].Point);
                for (var j = 0; j < trial.Length; j++)
                {
                    trial[j] += j == certain || random.NextDouble() < rate ? factor * (leader[j] - trial[j] + a[j] - b[j]) : 0;
                }

                break;
            case Move.Bridge:
                (a, factor) = (members[gaps.Count > 0 ? parent + 1 : Neighbour(parent)].Point, random.NextDouble());
                for (var j = 0; j < trial.Length; j++)
                {
                    trial[j] += factor * (a[j] - trial[j]);
                }

                break;
            default:
                a = members[Math.Min(random.Next(members.Count), random.Next(members.Count))].Point;
                for (var j = 0; j < trial.Length; j++)
                {
                    trial[j] = random.Next(2) == 0 ? a[j] : trial[j];
                }

                Genetics.Mutate(run, trial, certain, run.Model.AxisOf(certain).IsDiscrete ? 0 : MutationIndex);
                break;
        }
    }

    private double[] Any() => members[random.Next(members.Count)].Point;

    private int Leader(int member)
    {
        var (first, second) = (Neighbour(member), Neighbour(member));
        return members[first].Rank <= members[second].Rank ? first : second;
    }

    [MethodImpl(Jit.Kernel)]
    private int Neighbour(int member)
    {
        var (nearest, least, objectives) = (random.NextOther(members.Count, member), double.PositiveInfinity, search.Least.Length);
        for (var draw = 0; draw < NeighbourDraws && places is not null; draw++)
        {
            var (other, distance) = (random.NextOther(members.Count, member), 0.0);
            for (var k = 0; k < objectives; k++)
            {
                distance += Math.Abs(places[(other * objectives) + k] - places[(member * objectives) + k]);
            }

            (nearest, least) = distance < least ? (other, distance) : (nearest, least);
        }

        return nearest;
    }
}
