using DslOpt;

namespace Drills;

/// <summary>A simulation that waits, and can print each design that it starts on.</summary>
[Problem]
public partial class Slab
{
    public const string Started = "started ";

    /// <summary>The design that ends the process of a worker.</summary>
    public const string Fatal = "4,4,4,4,4,4,4,4,4,4";

    public int Milliseconds { get; init; }

    /// <summary>Stands for the waiting and the printing. A callback that is only told a text is no part of the model.</summary>
    public Action<string>? Work { get; init; }

    [Variable(-5, 5, Count = 10)] public double[] X { get; set; } = [];

    public double Output { get; private set; }

    [Objective] public double Cost => Output + (1e-9 * Milliseconds);
    [Constraint] public bool Apart => X[0] + X[1] >= 1;

    public static Slab Waiting(int milliseconds, bool isPrinting) => new()
    {
        Milliseconds = milliseconds,
        Work = design =>
        {
            if (isPrinting)
            {
                Console.WriteLine(Started + design);
            }

            if (design == Fatal)
            {
                System.Diagnostics.Process.GetCurrentProcess().Kill();
            }

            if (milliseconds > 0)
            {
                Thread.Sleep(milliseconds);
            }
        },
    };

    /// <summary>Every bit of a result but its time.</summary>
    public static string Print(Result result) =>
        $"result {result.Evaluations} {result.Objective} {string.Join(',', result.Variables.Select(variable => variable.Value))} "
            + $"{string.Join(',', result.History.Select(step => (step.Evaluations, step.Objective)))}";

    [Simulation]
    public void Simulate()
    {
        Work?.Invoke(string.Join(',', X));

        // Like a call to a real simulator, this keeps the class a black box, with or without the callback.
        Thread.SpinWait(0);
        Output = 0;
        foreach (var x in X)
        {
            Output += (x * x) - (3 * Math.Cos(2 * x));
        }
    }
}
