using DslOpt.CompilerServices;
using DslOpt.Local;
using DslOpt.Proving;

namespace DslOpt.Automatic;

/// <summary>
/// All that the plan depends on. The lazy facts need the graph, and a run that meets its target early never records that.
/// </summary>
internal sealed record ModelFacts
{
    private static readonly Lazy<bool> No = new(false);

    public int Reals { get; init; }

    public int Discretes { get; init; }

    public bool IsNoisy { get; init; }

    public bool IsAllFormulas { get; init; }

    public bool HasOrders { get; init; }

    public bool HasStarts { get; init; }

    /// <summary>Formulas in many real variables, for which the interior-point method is the only search.</summary>
    public bool IsLargeAndSmooth { get; init; }

    /// <inheritdoc cref="MethodChoice.SuitsAsymptotes"/>
    public bool SuitsAsymptotes { get; init; }

    /// <summary>The cost is a sum of squares, and each descent is one of Levenberg and Marquardt.</summary>
    public bool IsLeastSquares { get; init; }

    public ProofEffort Proof { get; init; }

    /// <summary>The class is read whole, and its size allows branch and bound.</summary>
    public required Lazy<bool> AllowsBranching { get; init; }

    /// <inheritdoc cref="Prover.HasChoices"/>
    public required Lazy<bool> HasChoices { get; init; }

    /// <summary>It is real, and convex as it stands or in logarithms.</summary>
    public required Lazy<bool> IsConvex { get; init; }

    /// <summary>The class rounds otherwise than its graph, so that branch and bound can prove nothing.</summary>
    public Lazy<bool> RoundsOtherwise { get; init; } = No;

    /// <summary>Some formula chooses by a test, rounds, or has alternatives.</summary>
    public Lazy<bool> HasTests { get; init; } = No;

    /// <summary>Some real variable is tested against many constants.</summary>
    public Lazy<bool> HasThresholds { get; init; } = No;

    /// <inheritdoc cref="Modelling.RecordedModel.IsAlgebraic"/>
    public required Lazy<bool> IsAlgebraic { get; init; }

    /// <inheritdoc cref="EngineStage.IsAvailable"/>
    public Lazy<bool> HasEngine { get; init; } = No;

    /// <inheritdoc cref="EngineStage.IsLinear"/>
    public Lazy<bool> IsLinearToEngine { get; init; } = No;

    /// <summary>It is linear as it stands, and some variable has an open side.</summary>
    public Lazy<bool> IsOpenAndLinear { get; init; } = No;

    /// <inheritdoc cref="EngineStage.IsQuadraticLogic"/>
    public Lazy<bool> IsQuadraticLogic { get; init; } = No;

    /// <summary>It has discrete variables, and curves that they do not turn into tables.</summary>
    public Lazy<bool> HasChoicesAmongCurves { get; init; } = No;

    public int Variables => Reals + Discretes;

    public static ModelFacts Of(LocalProblem problem, EngineStage engine, ChoiceStage choices) => new()
    {
        Reals = problem.Reals.Length,
        Discretes = problem.Discretes.Length,
        IsNoisy = problem.Search.Model.Has(ModelTraits.Noisy),
        IsAllFormulas = problem.Search.Model.IsAllFormulas,
        HasOrders = problem.Search.Model.Permutations.Count > 0,
        HasStarts = problem.Search.HasStarts,
        IsLargeAndSmooth = problem.Methods.SuitsInteriorAlone,
        SuitsAsymptotes = problem.Methods.SuitsAsymptotes,
        IsLeastSquares = problem.Methods.Squares is not null,
        Proof = problem.Search.ProofEffort,
        AllowsBranching = Later(() => Prover.Obstacle(problem.Search) is null),
        HasChoices = Later(() => Prover.HasChoices(problem.Search)),
        RoundsOtherwise = Later(() => !Prover.RoundsAlike(problem.Search)),
        HasTests = Later(() => Prover.HasTests(problem.Search)),
        HasThresholds = Later(() => Annealing.Thresholds.AreMany(problem.Search.Model, problem.Formulas!.Recorded.Graph)),
        IsAlgebraic = Later(() => problem.Formulas is { Recorded.IsAlgebraic: true }),
        HasEngine = Later(() => engine.IsAvailable),
        IsLinearToEngine = Later(() => problem.Formulas is { Recorded.IsAlgebraic: true } && engine.IsLinear),
        IsOpenAndLinear = problem.Search.Model.OpenCoordinates.Length == 0 ? No
            : Later(() => problem.Formulas is { Recorded: { IsAlgebraic: true, Graph.IsLinear: true } }),
        IsQuadraticLogic = Later(() => engine.IsQuadraticLogic),
        HasChoicesAmongCurves = Later(() => choices.Suits),
        IsConvex = Later(() => problem.IsConvex),
    };

    /// <summary>This mode forgets an interruption, where the others would throw it again.</summary>
    private static Lazy<bool> Later(Func<bool> find) => new(find, LazyThreadSafetyMode.PublicationOnly);
}
