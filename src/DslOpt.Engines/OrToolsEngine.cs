using DslOpt.Discrete;
using DslOpt.Reformulating;

namespace DslOpt.Engines;

/// <summary>The core finds this type by its name. CP-SAT gets logic on whole numbers, and SCIP all else.</summary>
internal sealed class OrToolsEngine : Engine
{
    public override bool Takes(AlgebraicModel model) => model.Curves.TrueForAll(ScipExpressions.Knows);

    public override EngineVerdict Solve(EngineTask task, IEngineListener listener, CancellationToken stop)
    {
        try
        {
            if (task.Model.HasLogic && WholeModel.Of(task) is { } whole)
            {
                return CpSatSolver.Solve(whole, task, listener, stop);
            }

            using var scip = new ScipSolver(task, listener, stop);
            return scip.Solve();
        }
        catch (Exception cause)
            when (cause.GetBaseException() is DllNotFoundException or EntryPointNotFoundException or BadImageFormatException)
        {
            throw new EngineException($"The native libraries of {Package} did not load on this machine.", cause);
        }
    }
}
