namespace DslOpt;

/// <summary>Marks a partial class or record class as a design problem.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ProblemAttribute : Attribute
{
    /// <summary>Equal designs may give different values, so no value is reused and no difference is taken as a slope.</summary>
    public bool Noisy { get; set; }

    /// <summary>Vouches that whatever the class shares between its copies may be used from several threads at once.</summary>
    public bool ThreadSafe { get; set; }
}
