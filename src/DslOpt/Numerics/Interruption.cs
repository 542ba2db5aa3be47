namespace DslOpt;

/// <summary>
/// Lets a long computation be given up from any depth. Each loop that may take more than some milliseconds calls <see cref="Poll()"/>,
/// and whoever can do without its result runs it through <see cref="Run"/> or <see cref="Within"/>. The condition belongs to the thread.
/// </summary>
internal static class Interruption
{
    [ThreadStatic]
    private static Func<bool>? condition;

    public static bool IsDue => condition?.Invoke() == true;

    /// <exception cref="InterruptedException">The thread's condition holds.</exception>
    public static void Poll()
    {
        if (IsDue)
        {
            throw new InterruptedException();
        }
    }

    /// <summary>For a loop whose turns may be shorter than a look at the clock.</summary>
    public static void Poll(int turn)
    {
        const int TurnsPerLook = 64;
        if (turn % TurnsPerLook == TurnsPerLook - 1)
        {
            Poll();
        }
    }

    /// <summary>Works under this condition alone, or under none.</summary>
    /// <returns>False if the work was given up.</returns>
    public static bool Run(Func<bool>? isDue, Action work)
    {
        var outer = condition;
        condition = isDue;
        try
        {
            work();
            return true;
        }
        catch (InterruptedException)
        {
            return false;
        }
        finally
        {
            condition = outer;
        }
    }

    /// <summary>The same under the present condition too.</summary>
    public static bool Within(Func<bool>? isDue, Action work)
    {
        var outer = condition;
        return Run(isDue is null || outer is null ? isDue ?? outer : () => isDue() || outer(), work);
    }
}

internal sealed class InterruptedException : OperationCanceledException;
