using DslOpt.Generators.Formulas;

namespace DslOpt.Generators.Intervals;

/// <summary>Finds conditions that can each hold, but not together.</summary>
internal sealed class Conflicts(Graph graph, Flattener source, Effort effort)
{
    private const int StepsPerProof = 600_000;

    /// <summary>At most one small set for each group of conditions that share variables. The one that rules out most comes first.</summary>
    public IEnumerable<List<Condition>> Among(List<(Condition Condition, List<Domain> Reads)> conditions) =>
        Groups(conditions).Where(group => group.Count > 1).Select(Prove).OfType<List<Condition>>().Select(Shrink);

    private static IEnumerable<List<Condition>> Groups(List<(Condition Condition, List<Domain> Reads)> conditions)
    {
        var readers = Enumerable.Range(0, conditions.Count).SelectMany(i => conditions[i].Reads, (i, domain) => (i, domain))
            .ToLookup(read => read.domain, read => read.i);
        var (taken, followed) = (new HashSet<int>(), new HashSet<Domain>());
        foreach (var first in Enumerable.Range(0, conditions.Count).Where(taken.Add))
        {
            var group = new List<int> { first };
            for (var next = 0; next < group.Count; next++)
            {
                group.AddRange(conditions[group[next]].Reads.Where(followed.Add).SelectMany(domain => readers[domain]).Where(taken.Add));
            }

            yield return [.. group.OrderBy(i => i).Select(i => conditions[i].Condition)];
        }
    }

    /// <summary>The conditions that a proof needed, or null if there is none.</summary>
    private List<Condition>? Prove(List<Condition> conditions)
    {
        if (effort.IsExhausted)
        {
            return null;
        }

        var search = new BoxSearch(
            [.. conditions.Select(condition => graph.Or(condition.Fault, condition.Holds))], [], source, effort.AtMost(StepsPerProof));
        return search.Refute()
            ? [.. Enumerable.Range(0, conditions.Count).Where(i => search.Shares[i] > 0).OrderByDescending(i => search.Shares[i])
                .Select(i => conditions[i])]
            : null;
    }

    /// <summary>
    /// Leaves out each condition in turn, the least used first, and keeps the smaller set whenever the proof still goes through.
    /// </summary>
    private List<Condition> Shrink(List<Condition> conflict)
    {
        foreach (var spare in Enumerable.Reverse(conflict).ToList())
        {
            if (conflict.Count > 2 && conflict.Contains(spare))
            {
                conflict = Prove(conflict.FindAll(condition => condition != spare)) ?? conflict;
            }
        }

        return conflict;
    }
}
