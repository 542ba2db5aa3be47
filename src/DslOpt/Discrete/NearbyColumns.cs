using DslOpt.Algorithms;
using DslOpt.Proving;

namespace DslOpt.Discrete;

/// <summary>Finds choices that must move together, since they share constraints. A term with few operands ties them most closely.</summary>
internal sealed class NearbyColumns(Reformulation model, RandomSource random)
{
    // A term's length varies by the first range from draw to draw, and by the second share from operand to operand.
    private const double LeastLength = 0.2, Scatter = 0.4;

    private const int StepsPerTerm = 100, StepsPerOperand = 40;

    private readonly PriorityQueue<int, double> frontier = new();
    private readonly HashSet<Term> crossed = [];

    public long Steps { get; private set; }

    /// <summary>Dijkstra's method from some columns, until it has reached so many choices.</summary>
    /// <returns>For each column, whether it was reached.</returns>
    public bool[] Around(IEnumerable<int> origins, int choices)
    {
        var isReached = new bool[model.Columns.Length];
        frontier.Clear();
        crossed.Clear();
        frontier.EnqueueRange(origins, 0);
        while (choices > 0 && frontier.TryDequeue(out var column, out var distance))
        {
            if (!isReached[column])
            {
                isReached[column] = true;
                choices -= Array.BinarySearch(model.Choices, column) >= 0 ? 1 : 0;
                model.Columns[column].Terms.ForEach(term => Cross(term, distance));
            }
        }

        return isReached;
    }

    private void Cross(Term term, double distance)
    {
        if (!crossed.Add(term))
        {
            return;
        }

        var length = Math.Sqrt(term.Operands.Length) * (LeastLength + random.NextDouble());
        foreach (var column in term.Operands.Append(term.Result))
        {
            frontier.Enqueue(column, distance + (length * (1 + (Scatter * (random.NextDouble() - 0.5)))));
        }

        Steps += StepsPerTerm + (StepsPerOperand * term.Operands.Length);
    }
}
