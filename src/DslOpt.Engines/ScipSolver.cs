using System.Runtime.InteropServices;
using DslOpt.CompilerServices;
using DslOpt.Discrete;
using DslOpt.Graphs;
using DslOpt.Reformulating;
using static DslOpt.Engines.Scip;

namespace DslOpt.Engines;

/// <summary>One solve by SCIP. This build has no solver for nonlinear programs, so the listener stands in as a heuristic.</summary>
internal sealed class ScipSolver : IDisposable
{
    private const string Name = "SCIP";

    /// <summary>A tenth of its default. It tightens this a thousandfold in trouble, and below 1e-10 its simplex prints a warning.</summary>
    private const double Tolerance = 1e-7;

    // The steps of an iteration of the simplex method and of a node: a fixed part, and one for each row and column.
    private const long IterationSteps = 5000, IterationStepsPerLine = 25, NodeSteps = 60_000, NodeStepsPerLine = 200;

    /// <summary>Propagating and estimating a curve, at each node.</summary>
    private const long StepsPerCurve = 8000;

    /// <summary>Loading and presolving: the same two parts.</summary>
    private const long SetUpSteps = 15_000_000, SetUpStepsPerLine = 30_000;

    // Twenty times what a step takes, so that even on a busy machine the count ends a solve first, and a seed repeats.
    private const double MostSecondsPerStep = 20e-9, LeastSeconds = 5;

    private const int FastAndMediumPresolving = 4 | 8;

    private readonly EngineTask task;
    private readonly IEngineListener listener;
    private readonly CancellationToken stop;

    // SCIP holds only pointers to these.
    private readonly OnEvent onEvent;
    private readonly OnHeuristic onHeuristic;
    private nint scip;
    private ScipModel model = null!;
    private long steps, iterations;

    public ScipSolver(EngineTask task, IEngineListener listener, CancellationToken stop)
    {
        (this.task, this.listener, this.stop) = (task, listener, stop);
        onEvent = (_, _, happening, _) => Guarded(() => Observe(SCIPeventGetType(happening)));
        onHeuristic = Complete;
        steps = SetUpSteps + (SetUpStepsPerLine * (task.Model.Rows.Count + task.Model.Columns.Count + task.Model.Curves.Count));
        Check(SCIPcreate(out scip));
    }

    private delegate int OnEvent(nint scip, nint handler, nint happening, nint data);

    private delegate int OnHeuristic(nint scip, nint heuristic, uint timing, uint isInfeasible, out int result);

    public EngineVerdict Solve()
    {
        var handler = Configure();
        model = new ScipModel(scip, task.Model);
        if (task.HasStart && model.Write(task.Model.Start, heuristic: 0) is not 0 and var start)
        {
            Check(SCIPaddSolFree(scip, ref start, out _));
        }

        Check(SCIPtransformProb(scip));
        Check(SCIPcatchEvent(scip, PresolveRound | NodeSolved | LpSolved | BestSolutionFound, handler, 0, 0));
        using (stop.Register(Interrupt))
        {
            Check(SCIPsolve(scip));
        }

        var status = SCIPgetStatus(scip);
        if (status is Unbounded or InfeasibleOrUnbounded)
        {
            return new(Name, double.NegativeInfinity, IsFinished: false, steps);
        }

        if (SCIPgetBestSol(scip) is not 0 and var best)
        {
            // One that presolving finds raises no event.
            listener.Found(model.Read(best));
        }

        return new(Name, status == Infeasible ? double.PositiveInfinity : model.Bound, status is Optimal or Infeasible, steps);
    }

    public void Dispose() => _ = SCIPfree(ref scip);

    /// <summary>An exception must not pass through SCIP, which ends the solve on any code but its own for success.</summary>
    private static int Guarded(Action work)
    {
        try
        {
            work();
            return Okay;
        }
        catch (EngineException)
        {
            return 0;
        }
    }

    /// <summary>Of the user's variables. One with listed values has a column for each.</summary>
    private static bool HasOnlyRealsAndSwitches(AlgebraicModel model) =>
        model.Columns.Where(column => column.Slot >= 0).GroupBy(column => column.Slot)
            .All(own => own.ToList() is [var only] && (!only.IsWhole || only.Upper - only.Lower <= 1));

    /// <returns>The handler of events.</returns>
    private nint Configure()
    {
        SCIPmessageSetErrorPrinting(0, 0);
        SCIPsetMessagehdlrQuiet(scip, 1);
        Check(SCIPincludeDefaultPlugins(scip));
        Check(SCIPsetIntParam(scip, "display/verblevel", 0));
        Check(SCIPsetBoolParam(scip, "misc/catchctrlc", 0));
        Check(SCIPsetIntParam(scip, "randomization/randomseedshift", task.Seed % short.MaxValue));
        Check(SCIPsetRealParam(scip, "numerics/feastol", Tolerance));
        Check(SCIPsetBoolParam(scip, "constraints/nonlinear/tightenlpfeastol", 0));

        // In SCIP 10.0 these lost the optimum of one in 4,000 random plans, and one in 130,000. They saved no time on ours.
        Check(SCIPsetIntParam(scip, "propagating/probing/maxprerounds", 0));
        Check(SCIPsetIntParam(scip, "presolving/domcol/maxrounds", 0));

        // The presolver of its simplex method writes to standard error, however quiet SCIP is.
        Check(SCIPsetBoolParam(scip, "lp/presolving", 0));
        if (!HasOnlyRealsAndSwitches(task.Model))
        {
            // With these cuts SCIP 10.0 cut off the optimum of one in 3,000 random models of whole numbers. Lot sizes need them.
            Check(SCIPsetIntParam(scip, "separating/cmir/freq", -1));
        }

        Check(SCIPincludeEventhdlrBasic(scip, out var handler, "listener", "", Marshal.GetFunctionPointerForDelegate(onEvent), 0));
        if (task.Model.IsLinear)
        {
            // Its defaults suit solves of minutes. On models of seconds, further rounds and restarts took a third of the time.
            Check(SCIPsetIntParam(scip, "separating/aggregation/maxroundsroot", 8));
            Check(SCIPsetIntParam(scip, "presolving/maxrestarts", 1));
        }
        else
        {
            ConfigureForCurves();
        }

        return handler;
    }

    private void ConfigureForCurves()
    {
        // Among curves these take most of the time, which no event tells of, and seldom repay it.
        Check(SCIPsetSubscipsOff(scip, quiet: 1));
        Check(SCIPsetIntParam(scip, "separating/aggregation/maxroundsroot", 3));
        Check(SCIPsetIntParam(scip, "separating/aggregation/freq", 0));
        Check(SCIPsetIntParam(scip, "propagating/obbt/freq", -1));

        // Multiplying out squares of sums can take minutes, and cannot be interrupted.
        Check(SCIPsetIntParam(scip, "expr/pow/expandmaxexponent", 1));

        // In SCIP 10.0 the first can crash the process, and exhaustive presolving lost the optimum of a ratio of whole numbers.
        Check(SCIPsetBoolParam(scip, "constraints/nonlinear/reformbinprods", 0));
        Check(SCIPsetIntParam(scip, "constraints/nonlinear/presoltiming", FastAndMediumPresolving));

        // Its rule for the curvature of f(x)·x takes some products of powers as convex that are not.
        Check(SCIPsetBoolParam(scip, "nlhdlr/convex/cvxprodcomp", 0));
        Check(SCIPsetBoolParam(scip, "nlhdlr/concave/cvxprodcomp", 0));

        // Its planes under a quotient can be false where the divisor is negative.
        Check(SCIPsetBoolParam(scip, "nlhdlr/quotient/enabled", task.Model.Curves.Exists(MayDivideByNegative) ? 0u : 1));
        if (task.Model.IsWellScaled)
        {
            // It would cut off arguments below 1e-9, which only a model with a pole needs.
            Check(SCIPsetRealParam(scip, "expr/log/minzerodistance", 0));
            Check(SCIPsetRealParam(scip, "expr/pow/minzerodistance", 0));
        }

        // A loop within one node raises no event, and so escapes the count of steps.
        Check(SCIPsetRealParam(scip, "limits/time", LeastSeconds + (MostSecondsPerStep * task.Steps)));
        var execute = Marshal.GetFunctionPointerForDelegate(onHeuristic);
        Check(SCIPincludeHeurBasic(scip, out _, "listener", "", (byte)'l', 0, 1, 0, -1, AfterLpNode, 0, execute, 0));
    }

    private bool MayDivideByNegative(Curve curve) => curve switch
    {
        { Operation.Op: Op.Divide, Operands: [_, var divisor] } => task.Model.RangeOf(divisor).Low < 0,
        { Operation.Function: MathFunction.Pow, Operands: [var divisor, { Constant: < 0 }] } => task.Model.RangeOf(divisor).Low < 0,
        _ => false,
    };

    private void Interrupt() => _ = (SCIPinterruptSolve(scip), SCIPinterruptLP(scip, 1));

    private void Observe(ulong kind)
    {
        if (kind == BestSolutionFound)
        {
            listener.Found(model.Read(SCIPgetBestSol(scip)));
        }

        var isInTree = (kind & (NodeSolved | LpSolved)) != 0;
        if (isInTree)
        {
            var (lines, before) = (SCIPgetNVars(scip) + SCIPgetNLPRows(scip), iterations);
            iterations = SCIPgetNLPIterations(scip) + SCIPgetNStrongbranchLPIterations(scip);
            steps += (iterations - before) * (IterationSteps + (IterationStepsPerLine * lines));
            steps += (kind & NodeSolved) != 0 ? NodeSteps + (NodeStepsPerLine * lines) + (StepsPerCurve * task.Model.Curves.Count) : 0;
        }

        if (stop.IsCancellationRequested || (isInTree && (steps > task.Steps || listener.Suffices(model.Bound))))
        {
            Check(SCIPinterruptSolve(scip));
        }
    }

    private int Complete(nint owner, nint heuristic, uint timing, uint isInfeasible, out int result)
    {
        var isStored = 0u;
        var code = Guarded(() =>
        {
            var isWhole = SCIPgetLPSolstat(scip) == LpOptimal && SCIPgetNLPBranchCands(scip) == 0;
            var columns = isWhole ? listener.Complete(model.Read(0), steps) : null;
            if (columns is not null && model.Write(columns, heuristic) is not 0 and var solution)
            {
                Check(SCIPtrySolFree(scip, ref solution, 0, 0, 1, 1, 1, out isStored));
            }
        });
        result = isStored != 0 ? FoundSolution : DidNotFind;
        return code;
    }
}
