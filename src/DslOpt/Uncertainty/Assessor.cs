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

    /// <summary>The effort of a proof, in steps of about a nanosecond: for one demand, and for all.</summary>
    private const long ProofSteps = 20_000_000, AllProofSteps = 300_000_000;

    /// <summary>This many failures give a rate with a standard error below 3 %.</summary>
    private const double WantedFailures = 1350;

    private const long LeastSamples = 100_000, MostSamples = 20_000_000;

    /// <summary>Samples times operations, for about a second.</summary>
    private const long SamplingWork = 2_000_000_000;

    private const long SamplesOfSimulation = 2_000, SamplesOfOtherBlackBox = 20_000;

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
                return Math.Min(wanted, Math.Max(SamplesOfSimulation, SamplingWork / recorded.Graph.Nodes.Length));
            }

            return Model.Nominal.Declared.Has(ModelTraits.Simulated) ? SamplesOfSimulation : SamplesOfOtherBlackBox;
        }
    }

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
            var isFar = !Model.IsFormulas && estimate.Margin > FarFromLimit * estimate.Drop;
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
        }

        var unproved = proves ? Prove(standing.Design, worst) : Model.Demands;
        worst.CopyTo(last, 0);
        return new Standing(Model, standing.Nominal, worst) { IsVerified = true, Unproved = unproved, Prices = standing.Prices };
    }

    /// <summary>Each round has random numbers of its own.</summary>
    public Standing Sample(Standing standing, int round, long count)
    {
        var state = (ulong)seed;
        var random = new RandomSource(RandomSource.SplitMix(ref state) + (ulong)round);
        return standing with { Tally = new Sampler(Model, standing, AllowedRate).Run(count, random) };
    }

    /// <summary>Moves each line's reach by as much as the samples show the first-order estimate to be off.</summary>
    /// <param name="standing">Sampled.</param>
    /// <param name="mayRelax">Whether a line that fails less often than it may is given a shorter reach.</param>
    /// <returns>Whether any moved.</returns>
    public bool Correct(Standing standing, bool mayRelax)
    {
        const double Notable = 2;
        const double LongestMove = 1;

        var tally = standing.Tally!;
        var hasMoved = false;
        foreach (var line in Model.Lines)
        {
            if (standing.TightestOf(line) is not var (_, worst) || !(worst.Drop > 0))
            {
                continue;
            }

            var excess = tally.Excess(line);
            var isTooOften = tally.IsDecisive ? excess > Notable : tally.Refutes(line);
            var isTooRare = mayRelax && tally.IsDecisive && excess < -Notable && standing.IsTight(line);
            if (isTooOften || isTooRare)
            {
                var firstOrder = Reaches[line.Number] * worst.Centre / worst.Drop;
                var sampled = Gauss.Distance((tally.Failures[line.Number] + 0.5) / (tally.Count + 1));
                var error = Math.Clamp(Gauss.Distance(AllowedRate) - sampled, -LongestMove, LongestMove);
                var start = Math.Min(firstOrder, Reaches[line.Number] + LongestMove);
                Reaches[line.Number] = Math.Clamp(start + error, 0, Variation.FarthestScatter);
                hasMoved = true;
            }
        }

        return hasMoved;
    }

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
            if (demand is not RecordedDemand recorded || Model.Recorded!.RelativeError > 0 || spent > AllProofSteps)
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
