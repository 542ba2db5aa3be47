using DslOpt.Graphs;
using DslOpt.Intervals;
using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>A column that must lie within limits.</summary>
/// <param name="Column">The column.</param>
/// <param name="Allowed">All that the class accepts.</param>
/// <param name="Exact">The limit of an equality that solvers meet more closely than that, or null.</param>
/// <param name="Member">A member that needs it, for messages.</param>
internal sealed record Requirement(int Column, Interval Allowed, Limit? Exact, string Member);

/// <summary>
/// A recorded model as columns: the slots first, then one for each nonlinear operation and each sum that such an operation or a
/// constraint needs. Each follows from earlier ones by one <see cref="Term"/>.
/// </summary>
internal sealed class Reformulation
{
    /// <summary>A longer sum keeps a column of its own in the relaxation, or every cut on it would be long too.</summary>
    private const int LongestWrittenOut = 12;

    public Reformulation(Model model, RecordedModel recorded, RecordedRow[] rows, bool hasCost)
    {
        Model = model;
        Recorded = recorded;
        var builder = new TermBuilder(model, recorded, rows, hasCost);
        Cost = builder.Cost;
        Requirements = builder.Requirements;
        Columns = [.. builder.Columns];
        Initial = builder.InitialRanges();
        for (var slot = 0; slot < Slots; slot++)
        {
            HasLevels |= Columns[slot].Levels is not null;
            HasReals |= Columns[slot].Grid is null && Initial[slot].Low < Initial[slot].High;
            HasDiscretes |= Columns[slot].Grid is not null && Initial[slot].Low < Initial[slot].High;
        }

        Link();
        KeySlots = FindKeySlots();
        Choices = FindChoices();
    }

    public Model Model { get; }

    public RecordedModel Recorded { get; }

    public Graph Graph => Recorded.Graph;

    public int Slots => Graph.Inputs;

    public Column[] Columns { get; }

    public Interval[] Initial { get; }

    /// <summary>The terms that the cost or a requirement needs, each after those of its operands.</summary>
    public List<Term> Terms { get; } = [];

    public SumTerm Cost { get; }

    public List<Requirement> Requirements { get; }

    /// <summary>The slots on which a nonlinear term depends, so that narrowing them tightens the relaxation.</summary>
    public int[] KeySlots { get; }

    /// <summary>The free discrete slots, and the tests and roundings of real ones. With all fixed, the model is continuous.</summary>
    public int[] Choices { get; }

    public bool HasChoices => Choices.Length > 0;

    public bool HasLevels { get; }

    public bool HasReals { get; }

    public bool HasDiscretes { get; }

    public bool HasJumps { get; private set; }

    /// <summary>Fills in the columns after the slots.</summary>
    public void Complete(double[] point)
    {
        for (var j = Slots; j < Columns.Length; j++)
        {
            point[j] = Columns[j].Definition?.ValueAt(point) ?? Initial[j].Low;
        }
    }

    private static bool IsOutermost(Column product) => product.IsRequired || product.Terms.Exists(user => user is not ProductTerm);

    private void Link()
    {
        var isNeeded = new bool[Columns.Length];
        var isSummed = new bool[Columns.Length];
        isNeeded[Cost.Result] = true;
        foreach (var requirement in Requirements)
        {
            isNeeded[requirement.Column] = true;
            Columns[requirement.Column].IsRequired = true;
        }

        for (var j = Columns.Length - 1; j >= 0; j--)
        {
            if (!isNeeded[j] || Columns[j].Definition is not { } term)
            {
                continue;
            }

            Terms.Add(term);
            HasJumps |= term.Jumps;
            Columns[j].Terms.Add(term);
            foreach (var operand in term.Operands)
            {
                isNeeded[operand] = true;
                isSummed[operand] |= term is SumTerm;
                Columns[operand].Terms.Add(term);
            }

            if (term is SumTerm sum)
            {
                sum.IsWrittenOut = !isSummed[j] && (sum.Operands.Length <= LongestWrittenOut || !Columns[j].IsOperand);
            }
            else if (term is ProductTerm product && HasReals && IsOutermost(Columns[j]))
            {
                var entropy = product.IsQuotient ? null : RelativeEntropy.Of(j, product.Operands[0], product.Operands[1], Columns);
                product.Nest = (IProductCuts?)entropy ?? Monomial.Of(product, Columns);
            }
        }

        Terms.Reverse();
    }

    private int[] FindChoices()
    {
        var choices = new List<int>();
        for (var j = 0; j < Columns.Length; j++)
        {
            var column = Columns[j];
            var isTestForNaN = column.Definition is CompareTerm test && test.Operands[0] == test.Operands[1];
            var decidesOnReals = column is { DependsOnReals: true, Definition.IsDecision: true, Terms.Count: > 0 } && !isTestForNaN;
            if ((column.Grid is not null || decidesOnReals) && Initial[j].Low < Initial[j].High)
            {
                choices.Add(j);
            }
        }

        return [.. choices];
    }

    private int[] FindKeySlots()
    {
        var isKey = new bool[Columns.Length];
        for (var t = Terms.Count - 1; t >= 0; t--)
        {
            foreach (var operand in Terms[t].Operands)
            {
                isKey[operand] |= Terms[t] is not (SumTerm or LevelTerm) || isKey[Terms[t].Result];
            }
        }

        var slots = new List<int>();
        for (var slot = 0; slot < Slots; slot++)
        {
            if (isKey[slot] && Initial[slot].Low < Initial[slot].High)
            {
                slots.Add(slot);
            }
        }

        return [.. slots];
    }
}
