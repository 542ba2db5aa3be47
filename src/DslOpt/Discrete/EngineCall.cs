using System.Runtime.ExceptionServices;

namespace DslOpt.Discrete;

/// <summary>
/// Runs an engine on a thread of its own, which takes turns with the caller's. So the class's members run where they always do, no
/// exception passes through native code, and a limit holds even if the engine is slow to stop.
/// </summary>
/// <param name="listener">Called on the caller's thread, but for <see cref="IEngineListener.Suffices"/>.</param>
/// <param name="goesOn">False once the run needs no more.</param>
internal sealed class EngineCall(IEngineListener listener, Func<bool> goesOn) : IEngineListener
{
    /// <summary>Solvers recurse on expressions.</summary>
    private const int StackBytes = 64 << 20;

    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(10), Grace = TimeSpan.FromSeconds(1);

    private readonly object turn = new();
    private Action? request;
    private bool isOver;

    /// <returns>Null if it did not stop in time, and was left to do so.</returns>
    /// <inheritdoc cref="Engine.Solve" path="/exception"/>
    public EngineVerdict? Run(Engine engine, EngineTask task)
    {
        using var stop = new CancellationTokenSource();
        var (token, verdict, failure) = (stop.Token, (EngineVerdict?)null, (ExceptionDispatchInfo?)null);
        void Solve()
        {
            try
            {
                verdict = engine.Solve(task, this, token);
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }

            End();
        }

        var thread = new Thread(Solve, StackBytes) { IsBackground = true, Name = Engine.Package };
        thread.Start();
        try
        {
            Interruption.Within(null, Serve);
        }
        finally
        {
            stop.Cancel();
            End();
            thread.Join(Grace);
        }

        failure?.Throw();
        return verdict;
    }

    void IEngineListener.Found(double[] columns) => Ask(() => listener.Found(columns));

    double[]? IEngineListener.Complete(double[] columns, long steps)
    {
        double[]? completed = null;
        Ask(() => completed = listener.Complete(columns, steps));
        return completed;
    }

    bool IEngineListener.Suffices(double bound) => listener.Suffices(bound);

    private void Serve()
    {
        lock (turn)
        {
            while (!isOver && goesOn())
            {
                Interruption.Poll();
                if (request is null)
                {
                    Monitor.Wait(turn, Look);
                    continue;
                }

                request();
                request = null;
                Monitor.PulseAll(turn);
            }
        }
    }

    private void Ask(Action work)
    {
        lock (turn)
        {
            request = work;
            Monitor.PulseAll(turn);
            while (request is not null && !isOver)
            {
                Monitor.Wait(turn);
            }
        }
    }

    private void End()
    {
        lock (turn)
        {
            isOver = true;
            Monitor.PulseAll(turn);
        }
    }
}
