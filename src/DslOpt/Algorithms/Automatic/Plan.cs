namespace DslOpt.Automatic;

internal enum Stage
{
    /// <summary>Models that average the noise out.</summary>
    NoisySearch,

    /// <summary>Models of the outputs, which may end the run if the class is rough or the budget small.</summary>
    Surrogates,

    /// <summary>A few random points, for the usual size of each output.</summary>
    Survey,

    /// <summary>The survey, and a local search from each start or else from one good point.</summary>
    LocalSearch,

    /// <summary>The same for a sum of squares.</summary>
    LeastSquares,

    /// <summary>A bound from the multipliers of a convex model.</summary>
    ConvexBound,

    /// <summary>The same, which ends the run even if it leaves a gap, since the model has no other optimum.</summary>
    ConvexStop,

    /// <summary>The first stretch of branch and bound, which proves most small models without a tolerance.</summary>
    BriefProof,

    /// <summary>A longer stretch, for its designs.</summary>
    Dives,
    BranchAndBound,

    /// <summary>Annealing on the graph, for a design from which an engine can start.</summary>
    QuickAnnealing,
    Annealing,

    /// <summary>The same until it stalls.</summary>
    LongAnnealing,

    /// <summary>Dives by local relaxations, in the whole box and around the best designs.</summary>
    LocalDives,

    /// <summary>Those, annealing and the engine on a few choices at a time, in turns, until they stall.</summary>
    Turns,
    Engine,

    /// <summary>The engine on a few choices at a time.</summary>
    Neighbourhoods,

    /// <summary>Descents from random values of the discrete variables.</summary>
    ChoiceRestarts,

    /// <summary>The interior-point method from further starts.</summary>
    InteriorRestarts,

    /// <summary>The method of moving asymptotes from further starts.</summary>
    AsymptoteRestarts,

    /// <summary>Further local searches, and rounds of a population.</summary>
    Restarts,
}

/// <param name="Stage">What is done.</param>
/// <param name="Share">The share of the time that is left which it may take.</param>
internal readonly record struct Step(Stage Stage, double Share = 1);

/// <summary>What the default solver does with a model. A stage that proves its design, or settles the run, is the last.</summary>
internal static class Plan
{
    /// <summary>The share for a stage that could go on for ever while another waits for its turn.</summary>
    public const double Half = 0.5;

    private const double Quarter = 0.25, MostOfTime = 0.75;

    /// <summary>Past this many variables, differences and populations do more with an evaluation than models can.</summary>
    private const int MostVariablesForModels = 40;

    /// <summary>With more, a descent after each discrete move takes longer than annealing does to find a first design.</summary>
    public const int MostVariablesToOpen = 20;

    public static bool SuitsModels(ModelFacts facts) => facts.Variables <= MostVariablesForModels && !facts.HasOrders;

    public static IEnumerable<Step> For(ModelFacts facts)
    {
        if (facts.IsNoisy)
        {
            yield return new(Stage.NoisySearch);
            yield break;
        }

        var proves = facts.Proof != ProofEffort.Off;
        var usesGraph = proves || facts.IsAllFormulas;
        var choosesFirst = usesGraph && HasManyChoices(facts);
        if (!facts.IsAllFormulas && SuitsModels(facts) && !choosesFirst && !facts.IsLeastSquares)
        {
            yield return new(Stage.Surrogates);
        }

        var local = facts.IsLeastSquares ? Stage.LeastSquares : Stage.LocalSearch;
        yield return new(choosesFirst && !(facts.HasStarts && facts.Reals > 0) ? Stage.Survey : local);

        if (proves && !SuitsBranchingFirst(facts) && facts.IsConvex.Value)
        {
            yield return new(Stage.ConvexBound);
        }

        foreach (var step in usesGraph && facts.IsAlgebraic.Value ? OnTheGraph(facts) : [])
        {
            yield return step;
        }

        // Intervals give no bound along an open side on which the cost's slope is 0 but for rounding.
        if (proves && facts.Variables <= MostVariablesToOpen && facts.IsOpenAndLinear.Value && !facts.HasChoices.Value
            && facts.HasEngine.Value)
        {
            yield return new(Stage.Engine, Half);
        }

        if (!facts.IsLargeAndSmooth && facts.IsConvex.Value)
        {
            yield return new(Stage.ConvexStop);
        }

        yield return new(
            facts.SuitsAsymptotes ? Stage.AsymptoteRestarts : facts.IsLargeAndSmooth ? Stage.InteriorRestarts : Stage.Restarts);
    }

    public static string Describe(ModelFacts facts) => string.Join(", then ", For(facts).Select(step => NameOf(step.Stage)
        + (step.Share < 1 ? $" (up to {(step.Share == Half ? "half" : $"{(int)(100 * step.Share)} %")} of the time left)" : "")));

    /// <summary>On a small, plain model branching costs less than an interior-point search for the multipliers.</summary>
    private static bool SuitsBranchingFirst(ModelFacts facts) =>
        facts.Variables <= MostVariablesToOpen && facts.IsAlgebraic.Value && !facts.RoundsOtherwise.Value && !facts.HasTests.Value;

    private static bool HasManyChoices(ModelFacts facts) => facts.Variables > MostVariablesToOpen && facts.IsAlgebraic.Value
        && (facts.Discretes > 0 || (facts.HasTests.Value && facts.HasEngine.Value && facts.IsLinearToEngine.Value));

    private static Step[] OnTheGraph(ModelFacts facts)
    {
        var isLarge = facts.Variables > MostVariablesToOpen;
        var branches = facts.AllowsBranching.Value && (facts.Proof != ProofEffort.Off || facts.HasChoices.Value);
        Step[] branching = branches ? [new(Stage.BranchAndBound, Half)] : [];
        var engine = new Step(Stage.Engine, MostOfTime);
        if (HasManyChoices(facts) || (isLarge && facts.HasTests.Value && !facts.IsLargeAndSmooth))
        {
            return AmongManyChoices(facts, branching, engine);
        }

        var mayUseEngine = (isLarge || facts.HasChoices.Value) && facts.HasEngine.Value;
        Step[] opening = branches && !isLarge ? [new(Stage.BriefProof, Half)] : [];
        Step[] proofs = mayUseEngine && facts.IsLinearToEngine.Value ? [.. opening, engine, .. branching]
            : mayUseEngine && facts.Discretes > 0 ? [.. branching, engine with { Share = Half }]
            : branching;
        Step[] annealing = facts.Reals == 0 ? [new(Stage.Annealing, Half)]
            : facts.HasTests.Value && facts.HasThresholds.Value ? [new(Stage.LongAnnealing, Half)]
            : [];
        Step[] restarts = facts.Reals > 0 && facts.Discretes > 0 ? [new(Stage.ChoiceRestarts, Half)] : [];
        return [.. proofs, .. annealing, .. restarts];
    }

    /// <summary>An engine is far better at linear rows and logic, and our own branch and bound finds designs sooner among curves.</summary>
    private static Step[] AmongManyChoices(ModelFacts facts, Step[] branching, Step engine)
    {
        Step quick = new(Stage.QuickAnnealing), brief = new(Stage.Annealing, Quarter), neighbourhoods = new(Stage.Neighbourhoods, Half);
        if (facts.HasEngine.Value && facts.IsLinearToEngine.Value)
        {
            // Without logic or orders the engine finds a first design sooner by itself.
            Step[] opening = facts.HasOrders || facts.IsQuadraticLogic.Value ? [quick] : [];
            return [.. opening, engine, new(Stage.LongAnnealing, Half), neighbourhoods with { Share = MostOfTime }, .. branching];
        }

        // Tests on real variables are often mere kinks, which restarts settle sooner.
        var isCurved = facts.Discretes > 0 && branching.Length > 0 && facts.HasChoicesAmongCurves.Value;
        Step[] lasting = facts.Discretes > 0 ? [new(isCurved ? Stage.Turns : Stage.LongAnnealing, MostOfTime)] : [];
        if (facts.HasEngine.Value && facts.IsQuadraticLogic.Value)
        {
            // A whole solve seldom ends here, and its designs come from the parts.
            return [brief, engine with { Share = Half }, neighbourhoods with { Share = MostOfTime }, .. lasting, .. branching];
        }

        if (facts.Discretes == 0)
        {
            return [brief, .. branching];
        }

        Step[] first = isCurved ? [brief, new(Stage.LocalDives, Quarter)] : [brief];
        Step[] dives = branching.Length > 0 ? [new(Stage.Dives, Quarter)] : [];
        if (facts.HasEngine.Value)
        {
            Step[] parts = isCurved ? [] : [neighbourhoods];
            return [.. first, .. dives, engine with { Share = Quarter }, .. parts, .. lasting, .. branching];
        }

        // Our own linear relaxations know little of tests and curves.
        return isCurved || facts.HasTests.Value ? [.. first, .. dives, .. lasting, .. branching] : [brief, .. branching, .. lasting];
    }

    private static string NameOf(Stage stage) => stage switch
    {
        Stage.NoisySearch => "models that average out the noise",
        Stage.Surrogates => "models of the outputs if they are rough or the budget is small",
        Stage.Survey => "a survey",
        Stage.LocalSearch => "a local search",
        Stage.LeastSquares => "a local search by least squares",
        Stage.ConvexBound => "a bound from convexity",
        Stage.ConvexStop => "a stop at the one optimum of a convex model",
        Stage.BriefProof => "a brief proof",
        Stage.QuickAnnealing or Stage.Annealing => "brief annealing",
        Stage.LongAnnealing => "annealing",
        Stage.ChoiceRestarts => "descents from random choices",
        Stage.Dives => "brief branch and bound",
        Stage.LocalDives => "dives",
        Stage.Turns => "dives, annealing and any engine in turns",
        Stage.Engine => "an engine",
        Stage.Neighbourhoods => "the engine on a few choices at a time",
        Stage.BranchAndBound => "branch and bound",
        Stage.InteriorRestarts => "interior-point restarts",
        Stage.AsymptoteRestarts => "restarts of the method of moving asymptotes",
        _ => "restarts and populations",
    };
}
