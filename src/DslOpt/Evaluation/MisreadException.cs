using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>Members of the class differ from the graph that a run relies on, so that run must end without a result.</summary>
internal sealed class MisreadException(IReadOnlyList<UnreadMember> members) : Exception($"{members[0].Name}: {members[0].Reason}.")
{
    public IReadOnlyList<UnreadMember> Members => members;

    /// <summary>What the run had spent.</summary>
    public long Evaluations { get; set; }

    /// <summary>Its best design, which the class itself had confirmed.</summary>
    public double[]? Best { get; set; }
}
