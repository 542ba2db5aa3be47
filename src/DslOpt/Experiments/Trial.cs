using DslOpt.Trials;

namespace DslOpt;

/// <summary>One design of an experiment, to be made and measured or made already.</summary>
public sealed class Trial<T>
    where T : class, IProblem
{
    private readonly Problem problem;

    internal Trial(Problem problem, TrialRecord record) => (this.problem, Record) = (problem, record);

    /// <summary>Its number in the journal, from 1.</summary>
    public int Number => Record.Number;

    /// <summary>Where it stood when this object was made.</summary>
    public TrialState State => Record.State;

    /// <summary>
    /// An instance of its own with the trial's values. Measured members that have none yet are NaN, or 0 if their type has no NaN.
    /// </summary>
    public T Design => field ??= (T)problem.Snapshot.Instantiate([.. Record.Values.Select(Settable)]);

    internal TrialRecord Record { get; }

    private double Settable(double value, int slot) =>
        double.IsNaN(value) && !problem.Snapshot.Declared.Axes[slot].Variable.HoldsNaN ? 0 : value;
}
