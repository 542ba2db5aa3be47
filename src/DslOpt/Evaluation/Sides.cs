using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>Finds the two sides of a constraint's comparison at one design. Nothing is computed until a report is printed.</summary>
/// <param name="snapshot">The class.</param>
/// <param name="design">Gives the design.</param>
/// <param name="noted">What the class's own code noted of the bools that are no formulas.</param>
internal sealed class Sides(Snapshot snapshot, Func<double[]> design, IReadOnlyDictionary<string, Comparison>? noted)
{
    private bool? mayLackElements;

    public Sides(Snapshot snapshot, Measurement measurement)
        : this(snapshot, () => measurement.Design, measurement.Readings.Comparisons)
    {
    }

    private ILookup<(int Constraint, int Element), RecordedRow> Rows =>
        field ??= (snapshot.Recorded?.Rows ?? []).ToLookup(row => (row.Constraint, row.Element));

    private bool MayLackElements => mayLackElements ??= Array.Exists(snapshot.Recorded!.Rows, row => row.Presence >= 0);

    private Graph Graph => snapshot.Recorded!.Graph;

    private Remarks? Remarks =>
        field ??= noted as Remarks ?? (snapshot.Model.Has(CompilerServices.ModelTraits.Simulated) ? null : Measure());

    private double[] Values => field ??= Evaluate();

    /// <summary>Whether an element of a sequence is one that this design lacks.</summary>
    public bool IsAbsent(int constraint, int element) =>
        MayLackElements && Rows[(constraint, element)].Any(row => row.Presence >= 0 && Values[row.Presence] == 0);

    /// <summary>The name of a constraint's line in the report of this design. An element that it lacks has only the member's.</summary>
    public string NameOf(int constraint, int element)
    {
        var label = snapshot.Model.Constraints[constraint].Label;
        var mayBeFiltered = element >= 0 && snapshot.Model.IsRecorded;
        if (mayBeFiltered && IsAbsent(constraint, element))
        {
            return label.Name;
        }

        return label.NameOf(element - (mayBeFiltered ? AbsentBefore(constraint, element) : 0), RowName(constraint, element));
    }

    /// <summary>
    /// The name that a row has at this design, as in "[Brace 4]". Null if it has none, or if only a simulation could tell and none did.
    /// </summary>
    public string? RowName(int constraint, int element)
    {
        var label = snapshot.Model.Constraints[constraint].Label;
        if (!label.HasRowNames || Remarks?.RowNames.GetValueOrDefault(label.MemberName) is not { } names)
        {
            return null;
        }

        var mayBeFiltered = element >= 0 && snapshot.Model.IsRecorded && names.Length < snapshot.Model.Constraints[constraint].Parts;
        if (mayBeFiltered && IsAbsent(constraint, element))
        {
            return null;
        }

        var absent = mayBeFiltered ? AbsentBefore(constraint, element) : 0;
        return names.ElementAtOrDefault(Math.Max(element, label.Element) - absent);
    }

    /// <summary>The number of columns of a constraint that is a grid, or 0.</summary>
    public int WidthOf(int constraint) => Remarks?.Widths.GetValueOrDefault(snapshot.Model.Constraints[constraint].Label.MemberName) ?? 0;

    /// <summary>Into how many comparisons it takes a bool apart.</summary>
    public int PartsOf(int constraint) => Rows[(constraint, -1)].Count();

    /// <summary>A comparison of a bool, or the two terms of a number that is a difference.</summary>
    /// <param name="constraint">Its number.</param>
    /// <param name="element">Its element, or -1.</param>
    /// <param name="part">Which of the comparisons, or null for the one that is nearest to failing.</param>
    public Comparison? Of(int constraint, int element, int? part = null)
    {
        var spec = snapshot.Declared.Constraints[constraint];
        if (part is null && noted is not null && noted.TryGetValue(spec.Label.Name, out var own))
        {
            return own;
        }

        var rows = Rows[(constraint, element)].ToList();
        if (rows.Count == 0)
        {
            return null;
        }

        var row = part is { } place ? rows[place] : rows.MinBy(other => other.ReadingIn(Values));
        return spec.IsRule ? Deciding(row.Holds) : OfDifference(row);
    }

    private int AbsentBefore(int constraint, int element) =>
        MayLackElements ? Enumerable.Range(0, element).Count(place => IsAbsent(constraint, place)) : 0;

    private Remarks? Measure()
    {
        using var runner = new LocalRunner(snapshot, timeout: null);
        var measurement = new Measurement(design());
        measurement.Readings.Comparisons = [];
        runner.Run(measurement, CancellationToken.None);
        return measurement.Readings.Comparisons;
    }

    private double[] Evaluate()
    {
        var values = new double[Graph.Nodes.Length];
        Graph.Evaluate(design(), values);
        return values;
    }

    private Comparison? OfDifference(RecordedRow row) => Graph.Nodes[row.Value] is { Op: Op.Subtract } difference
        ? new(Values[difference.A], Values[difference.B], (int)row.Limits[0].Sign)
        : null;

    /// <summary>
    /// Follows the logic down to the comparison that gives the truth its value. A long chain of it must not fill the stack.
    /// </summary>
    private Comparison? Deciding(int truth)
    {
        for (var wanted = true; truth >= 0;)
        {
            var node = Graph.Nodes[truth];
            switch (node.Op)
            {
                case Op.Not:
                    wanted = !wanted;
                    truth = node.A;
                    break;
                case Op.And or Op.Or:
                    var isFirstDecisive = Values[node.A] != 0 == (node.Op == Op.Or);
                    truth = isFirstDecisive ? node.A : node.B;
                    break;
                case Op.Select:
                    truth = Graph.Chosen(node, Values);
                    break;
                case Op.Less or Op.LessOrEqual:
                    return wanted ? InOrder(node.A, node.B) : InOrder(node.B, node.A);
                default:
                    return wanted && node.Op == Op.Equal && node.A != node.B ? InOrder(node.A, node.B) with { Sign = 0 } : null;
            }
        }

        return null;
    }

    /// <summary>The lesser side is the demand and the greater the capacity, unless only the lesser is fixed.</summary>
    private Comparison InOrder(int lesser, int greater) => IsData(lesser) && !IsData(greater)
        ? new(Values[greater], Values[lesser], 1)
        : new(Values[lesser], Values[greater], -1);

    private bool IsData(int node) =>
        node < Graph.Inputs ? snapshot.Declared.Axes[node].Variable.IsParameter : Graph.IsConstant(node, out _);
}
