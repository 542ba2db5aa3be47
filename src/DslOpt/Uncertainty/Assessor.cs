using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Uncertainty;

/// <summary>Finds how designs stand to their tolerances and scatter: worst points, proofs and sampled failure rates.</summary>
internal sealed class Assessor
{
    /// <summary>A black box's demand is not followed while its margin is this many times what the variations take of it.</summary>
    private const double FarFromLimit = 3;

    /// <summary>With up to so many demands, a thorough look evaluates the worst point of each.</summary>
    private const int FewDemands = 50;

    private const int ExploredOnFormulas = 256;
    private const int ExploredPerInput = 4;
    private const int MostExploredOnBlackBox = 64;

    /// <summary>A scan takes an evaluation for each input and level, so a simulation gets only the ends of its tolerances.</summary>
    private const int MostScanned = 32, ScanLevels = 7, ScanLevelsOfSimulation = 2;

    /// <summary>The effort of a proof, in steps of about a nanosecond: for one demand, and for all.</summary>
    private const long ProofSteps = 20_000_000, AllProofSteps = 300_000_000;

    /// <summary>This many failures give a rate with a standard error below 3 %.</summary>
    private const double WantedFailures = 1350;

    private const long LeastSamples = 100_000, MostSamples = 20_000_000;

    /// <summary>Samples times operations, for about a second.</summary>
    private const long SamplingWork = 2_000_000_000;

    private const long SamplesOfSimulation = 2_000, SamplesOfOtherBlackBox = 20_000;

    /// <summary>The most that one correction moves a reach, in standard deviations.</summary>
    private const double LongestMove = 1.5;

    private const double SteepestSecant = 3;
    private const int StrictRounds = 3;

    /// <summary>For each corrected line, the logarithms of its last first-order rate and of the hazard that was sampled with it.</summary>
    private readonly Dictionary<Line, (double Tail, double Hazard)> sampled = [];

    private readonly int seed;
    private readonly WorstPoint?[] last;

    public Assessor(UncertainModel model, double reliability, int seed)
    {
        this.seed = seed;
        Model = model;
        AllowedRate = 1 - reliability;
        Reaches = [.. model.Lines.Select(_ => Gauss.Distance(AllowedRate))];
        last = new WorstPoint?[model.Demands.Count];
    }

    public UncertainModel Model { get; }

    /// <summary>The share of the samples in which a line may fail.</summary>
    public double AllowedRate { get; }

    /// <summary>How far into the scatter each line must hold, in standard deviations. Sampling corrects it.</summary>
    public double[] Reaches { get; }

    public long WantedSamples
    {
        get
        {
            if (Model.Recorded is { } recorded)
            {
                var wanted = (long)Math.Clamp(Math.Round(WantedFailures / AllowedRate), LeastSamples, MostSamples);
                return Math.Min(wanted, Math.Max(SamplesOfSimulation, SamplingWork / recorded.Graph.Work));
            }

            return IsSimulated ? SamplesOfSimulation : SamplesOfOtherBlackBox;
        }
    }

    private bool IsSimulated => Model.Nominal.Declared.Has(ModelTraits.Simulated);

    /// <summary>
    /// The share of a demand's drop by which a solver stays clear of its worst point, since that point moves with the design and is
    /// known only so closely. Each is far below what the method behind it can resolve in the objective.
    /// </summary>
    public double Clearance(Demand demand) => (Model.Recorded?.RelativeError, demand.HasScatter) switch
    {
        (0, false) => 1e-7,
        (0, true) => 1e-5,
        (null, false) => 1e-5,
        _ => 1e-3,
    };

    /// <summary>The worst points near those of the last design.</summary>
    public Standing Follow(double[] design)
    {
        var nominal = Model.Measure(design);
        var worst = new WorstPoint[last.Length];
        foreach (var (number, demand) in Model.Demands.Index())
        {
            var search = SearchOf(demand, design);
            var estimate = search.Estimate();
            var isFar = !Model.IsFormulas && IsFar(estimate);
            worst[number] = isFar ? estimate : search.From(last[number] is { Drop: > 0 } earlier ? earlier.Point : estimate.Point);
            if (Model.IsFormulas && last[number] is not null)
            {
                worst[number] = Worse(worst[number], search.From(estimate.Point));
            }
        }

        worst.CopyTo(last, 0);
        return new Standing(Model, nominal, worst);
    }

    /// <summary>Also looks where the slopes do not lead, and proves what it can.</summary>
    public Standing Verify(Standing standing, bool proves = true)
    {
        var explored = Model.IsFormulas ? ExploredOnFormulas : Math.Min(MostExploredOnBlackBox, ExploredPerInput * Model.Variations.Length);
        WorstPoint[] worst = [.. standing.Worst];
        foreach (var (number, demand) in Model.Demands.Index())
        {
            var search = SearchOf(demand, standing.Design);
            if (!Model.IsFormulas && worst.Length <= FewDemands && worst[number].Drop > 0)
            {
                worst[number] = worst[number] with { Margin = demand.Margin(standing.Design, worst[number].Point) };
            }

            var found = search.Explore(explored);
            if (Model.IsFormulas || found.Margin < worst[number].Margin)
            {
                worst[number] = Worse(worst[number], search.From(found.Point));
            }

            if (demand.Inputs.Length <= MostScanned && worst[number].Holds && !IsFar(worst[number]))
            {
                var scanned = search.Scan(worst[number], IsSimulated ? ScanLevelsOfSimulation : ScanLevels);
                worst[number] = scanned.Margin < worst[number].Margin ? search.From(scanned.Point) : worst[number];
            }
        }

        var unproved = proves ? Prove(standing.Design, worst) : Model.Demands;
        worst.CopyTo(last, 0);
        return new Standing(Model, standing.Nominal, worst) { IsVerified = true, Unproved = unproved, Prices = standing.Prices };
    }

    /// <summary>The same design, with each point at which it fails moved <see cref="WorstSearch.Outermost">outwards</see>.</summary>
    public Standing AtEnds(Standing standing)
    {
        var points = standing.Worst.Zip(
            Model.Demands, (worst, demand) => worst.Holds ? worst : SearchOf(demand, standing.Design).Outermost(worst));
        return new Standing(Model, standing.Nominal, [.. points]);
    }

    /// <summary>Each round has random numbers of its own.</summary>
    public Standing Sample(Standing standing, int round, long count)
    {
        var state = (ulong)seed;
        var random = new RandomSource(RandomSource.SplitMix(ref state) + (ulong)round);
        return standing with { Tally = new Sampler(Model, standing, AllowedRate).Run(count, random) };
    }

    /// <summary>Moves the reach of each line that the samples show to fail more often than it may, or less often than it could.</summary>
    /// <param name="standing">Sampled.</param>
    /// <param name="round">From 0. Later rounds need stronger evidence, or they would chase the samples' own scatter.</param>
    /// <returns>Whether any moved.</returns>
    public bool Correct(Standing standing, int round)
    {
        var tally = standing.Tally!;
        var hasMoved = false;
        foreach (var line in Model.Lines)
        {
            var isOff = tally.IsTooOften(line, isStrict: round < StrictRounds)
                || (standing.IsTight(line) && tally.IsTooRare(line, isStrict: round == 0));
            if (isOff && standing.TightestOf(line) is (_, { Drop: > 0 } worst))
            {
                var firstOrder = Reaches[line.Number] * worst.Centre / worst.Drop;
                Reaches[line.Number] = ReachFor(line, Math.Min(firstOrder, Reaches[line.Number] + LongestMove), tally);
                hasMoved = true;
            }
        }

        return hasMoved;
    }

    /// <summary>
    /// Many ways to fail, or a curved limit, multiply the first-order rate by a factor that changes little with the design (Breitung).
    /// A second sample of the line shows how much it does change.
    /// </summary>
    private double ReachFor(Line line, double reach, Tally tally)
    {
        var rate = (tally.Failures[line.Number] + 0.5) / (tally.Count + 1);
        var now = (Tail: Math.Log(Gauss.Tail(Math.Max(reach, 0))), Hazard: Math.Log(-Math.Log(1 - rate)));
        var slope = sampled.TryGetValue(line, out var before) && Math.Abs(now.Hazard - before.Hazard) > 1
            ? Math.Clamp((now.Tail - before.Tail) / (now.Hazard - before.Hazard), 1 / SteepestSecant, SteepestSecant)
            : 1;
        sampled[line] = now;
        var tail = Math.Exp(now.Tail + (slope * (Math.Log(-Math.Log(1 - AllowedRate)) - now.Hazard)));
        var moved = Math.Clamp(Gauss.Distance(Math.Min(tail, 0.5)), reach - LongestMove, reach + LongestMove);
        return Math.Clamp(moved, 0, Variation.FarthestScatter);
    }

    private static bool IsFar(WorstPoint worst) => worst.Margin > FarFromLimit * worst.Drop;

    private static WorstPoint Worse(WorstPoint first, WorstPoint second) => second.Margin < first.Margin ? second : first;

    private WorstSearch SearchOf(Demand demand, double[] design) =>
        new(demand, design, Reaches[demand.Line.Number], Clearance(demand) / 10);

    /// <returns>The demands on tolerances alone that seem to hold and are not proved to.</returns>
    private List<Demand> Prove(double[] design, WorstPoint[] worst)
    {
        var unproved = new List<Demand>();
        var spent = 0L;
        foreach (var (number, demand) in Model.Demands.Index().Where(demand => !demand.Item.HasScatter && worst[demand.Index].Holds))
        {
            if (demand is not RecordedDemand recorded || Model.Recorded is not { RelativeError: 0, IsAlgebraic: true }
                || spent > AllProofSteps)
            {
                unproved.Add(demand);
                continue;
            }

            var proof = new WorstProof(recorded, design);
            var isProved = proof.Run(ProofSteps);
            spent += proof.Steps;
            if (proof.Failure is { } point)
            {
                worst[number] = SearchOf(demand, design).From(point);
            }
            else if (!isProved)
            {
                unproved.Add(demand);
            }
        }

        return unproved;
    }
}
