using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Recording;

/// <summary>A class as a graph, before that is checked.</summary>
internal sealed record Reading(RecordedModel Recorded, TestGraph? Tests)
{
    /// <summary>At some designs of its fault the class does not throw, so it must not be used.</summary>
    public bool IsInDoubt { get; init; }
}

/// <summary>The tests on the variables that the reader met, which the model's own graph may have simplified away.</summary>
/// <param name="Graph">Its inputs are the slots of a design.</param>
/// <param name="Nodes">For each test, the truth of getting to it and its own.</param>
internal sealed record TestGraph(Graph Graph, int[] Nodes);
