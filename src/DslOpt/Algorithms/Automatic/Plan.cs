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
    BranchAndBound,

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

    /// <summary>Past this many variables, differences and populations do more with an evaluation than models can.</summary>
    private const int MostVariablesForModels = 40;

    /// <summary>With more, a descent after each discrete move takes longer than a dive does to find a first design.</summary>
    private const int MostVariablesToOpen = 20;

    public static bool SuitsModels(ModelFacts facts) => facts.Variables <= MostVariablesForModels && !facts.HasOrders;

    public static IEnumerable<Step> For(ModelFacts facts)
    {
        if (facts.IsNoisy)
        {
            yield return new(Stage.NoisySearch);
            yield break;
        }

        var proves = facts.Proof != ProofEffort.Off;
        var mayBranch = proves ? facts.AllowsBranching.Value : facts.IsAllFormulas;
        var hasManyChoices = mayBranch && facts.Discretes > 0 && facts.Variables > MostVariablesToOpen;
        var divesFirst = hasManyChoices && facts.Reals > 0 && !facts.HasStarts;
        if (!facts.IsAllFormulas && SuitsModels(facts) && !divesFirst && !facts.IsLeastSquares)
        {
            yield return new(Stage.Surrogates);
        }

        var local = facts.IsLeastSquares ? Stage.LeastSquares : Stage.LocalSearch;
        yield return divesFirst ? new(Stage.Survey) : new(local, hasManyChoices && facts.Reals == 0 ? Half : 1);

        // On a small model branching costs less than an interior-point search for the multipliers.
        if (proves && facts.IsLargeAndSmooth && facts.IsConvex.Value)
        {
            yield return new(Stage.ConvexBound);
        }

        if (mayBranch && facts.AllowsBranching.Value && (proves || facts.HasChoices.Value))
        {
            yield return new(Stage.BranchAndBound, Half);
        }
        else if (divesFirst)
        {
            yield return new(Stage.LocalSearch);
        }

        if (!facts.IsLargeAndSmooth && facts.IsConvex.Value)
        {
            yield return new(Stage.ConvexBound);
        }

        yield return new(
            facts.SuitsAsymptotes ? Stage.AsymptoteRestarts : facts.IsLargeAndSmooth ? Stage.InteriorRestarts : Stage.Restarts);
    }

    public static string Describe(ModelFacts facts) => string.Join(", then ", For(facts).Select(step => NameOf(step.Stage)
        + (step.Share < 1 ? " (up to half of the time left)" : "")));

    private static string NameOf(Stage stage) => stage switch
    {
        Stage.NoisySearch => "models that average out the noise",
        Stage.Surrogates => "models of the outputs if they are rough or the budget is small",
        Stage.Survey => "a survey",
        Stage.LocalSearch => "a local search",
        Stage.LeastSquares => "a local search by least squares",
        Stage.ConvexBound => "a bound from convexity",
        Stage.BranchAndBound => "branch and bound",
        Stage.InteriorRestarts => "interior-point restarts",
        Stage.AsymptoteRestarts => "restarts of the method of moving asymptotes",
        _ => "restarts and populations",
    };
}
