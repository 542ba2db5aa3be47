using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Structure;

namespace DslOpt.Local;

/// <summary>What an algorithm asks of its descents.</summary>
internal enum Method
{
    /// <summary>The interior-point method for formulas in many variables, and else a quasi-Newton one.</summary>
    BySize,

    /// <summary>The same, but least squares for a sum of squares. The cost must stay the same throughout.</summary>
    ByStructure,
    QuasiNewton,

    /// <summary>The interior-point method, if every member is a formula.</summary>
    Interior,
}

/// <summary>Which descent suits a model. Each question is asked late, since most need the graph.</summary>
internal sealed class MethodChoice(LocalProblem problem, Method asked)
{
    /// <summary>From about this many real variables on, a sparse Newton step costs less than a dense quasi-Newton one.</summary>
    public const int LeastSparseSize = 40;

    // Moving asymptotes beat a dense model from this many variables on, while a sweep for each of the limits is cheap.
    private const int LeastAsymptoteSize = 100;
    private const int MostAsymptoteRows = 20;

    /// <summary>With more, as in a sort, too many smooth pieces meet at an optimum to go through them.</summary>
    private const int MostBranchesPerVariable = 3;

    /// <summary>Balances of a few totals have far more, and a state that each step carries on has two or three.</summary>
    private const int RealsPerEquality = 4;

    private bool? suitsNewton, hasManyPieces;

    /// <summary>The cost as a sum of squares, if descents are to treat it as one.</summary>
    public SumOfSquares? Squares { get; } =
        asked == Method.ByStructure ? LeastSquaresDescent.SquaresOf(problem.Search.Evaluator.Snapshot, problem.Reals.Length) : null;

    /// <summary>A model with many jumps or kinks keeps the quasi-Newton method while that is affordable.</summary>
    public bool UsesInterior => Squares is null && asked switch
    {
        Method.QuasiNewton => false,
        Method.Interior => Formulas is not null,
        _ => (Reals >= LeastSparseSize && Formulas is not null && (Reals >= Descent.DenseLimit || SuitsNewton))
            || HasEqualityRules || HasStalledSmoothly,
    };

    /// <summary>Quasi-Newton steps have stalled though the formulas have no kink, so second derivatives are needed.</summary>
    public bool HasStalledSmoothly { get; set; }

    /// <summary>Real variables alone, in formulas without a jump or a kink.</summary>
    public bool IsSmooth => IsFreeAndReal && !Model.Has(ModelTraits.Piecewise) && Formulas is { Recorded.Graph.HasKinks: false };

    /// <summary>Neither a survey nor a population would be of use beside the interior-point method.</summary>
    public bool SuitsInteriorAlone =>
        problem.Discretes.Length == 0 && (Reals > Descent.DenseLimit || (HasManyRows && !MayJump)) && UsesInterior;

    /// <summary>Formulas with an analysis, in many bounded real variables under few limits.</summary>
    public bool SuitsAsymptotes => IsFreeAndReal && Reals >= LeastAsymptoteSize && Squares is null
        && Model is { IsAllFormulas: true, OpenCoordinates: [] } && Model.Has(ModelTraits.Analysed)
        && problem.Search.Evaluator.Snapshot.Recorded!.Rows.Length <= MostAsymptoteRows;

    /// <summary>Kinks or jumps part the box into pieces, which may have optima of their own.</summary>
    public bool HasManyPieces => hasManyPieces ??= Formulas is not null && !IsSmooth && !problem.IsConvex && !HasSmoothProgram;

    /// <summary>Plain formulas of real variables, with so few equalities that a random move can mend those that it breaks.</summary>
    public bool SuitsAnnealing => problem.Discretes.Length == 0 && Formulas is { Recorded.IsAlgebraic: true }
        && RealsPerEquality * problem.Rows.Count(row => row is { Constraint.IsEquality: true, Limit.Sign: > 0 }) <= Reals;

    private Model Model => problem.Search.Model;

    private Formulas? Formulas => problem.Formulas;

    private int Reals => problem.Reals.Length;

    private bool IsFreeAndReal => asked is Method.BySize or Method.ByStructure && problem.Discretes.Length == 0;

    private bool SuitsNewton =>
        suitsNewton ??= HasFewBranches || (HasManyRows && !Model.Has(ModelTraits.Piecewise)) || HasSmoothProgram || problem.IsConvex;

    /// <summary>Its tests may be fixed charges, which need the searches for choices.</summary>
    private bool MayJump => Model.Has(ModelTraits.Piecewise) && !HasSmoothProgram && !problem.IsConvex;

    private bool HasFewBranches =>
        Formulas!.Recorded.Graph.Nodes.Count(node => node.Op == Op.Select || Dependence.IsKink(node)) <= MostBranchesPerVariable * Reals;

    private bool HasSmoothProgram => Formulas!.SolverAt(Formulas.DesignAt(FixedStarts.Centre(Model).Point))?.IsSmooth != false;

    /// <summary>Only a bool that no surveyed point has room in can be one, so other models need no graph to tell.</summary>
    private bool HasEqualityRules => !Model.Has(ModelTraits.LacksEqualities) && problem.Spreads.Points is [_, ..] points
        && problem.Rows.Index().Any(row => row.Item.Constraint.IsRule && points.TrueForAll(point => point.Margins[row.Index] <= 0))
        && Formulas?.Rounding is not null;

    /// <summary>With so many constraints, random points are hardly ever feasible.</summary>
    private bool HasManyRows => Reals >= LeastSparseSize && Formulas?.Recorded.Rows.Length >= Reals / 10;

    public Descent NewDescent() => Squares is { } squares ? new LeastSquaresDescent(problem, squares)
        : SuitsAsymptotes ? new AsymptoteDescent(problem)
        : UsesInterior ? new InteriorDescent(problem, Formulas!)
        : NewWithoutGraph();

    public Descent NewWithoutGraph() =>
        Descent.IsDense(Reals, problem.Rows.Length) ? new SqpDescent(problem) : new LagrangianDescent(problem);
}
