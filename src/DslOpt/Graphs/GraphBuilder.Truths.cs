namespace DslOpt.Graphs;

// Comparisons, logic and selection. A bool variable is a truth too, since its slot holds 1 or 0.
internal sealed partial class GraphBuilder
{
    /// <summary>An update adds a term or two to what it read.</summary>
    private const int DepthOfUpdates = 2;

    public int Less(int a, int b) => Make(new(Op.Less, a, b));

    public int LessOrEqual(int a, int b) => Make(new(Op.LessOrEqual, a, b));

    public int Equal(int a, int b) => Make(new(Op.Equal, a, b));

    public int Not(int a) => nodes[a].Op == Op.Not ? nodes[a].A : Make(new(Op.Not, a));

    public int And(int a, int b)
    {
        if (a == False || b == False || AreOpposite(a, b))
        {
            return False;
        }

        return a == True || a == b ? b : b == True ? a : Make(new(Op.And, a, b));
    }

    public int Or(int a, int b)
    {
        if (a == True || b == True || AreOpposite(a, b))
        {
            return True;
        }

        return a == False || a == b ? b : b == False ? a : Make(new(Op.Or, a, b));
    }

    /// <summary>A choice between numbers.</summary>
    public int Select(int condition, int whenTrue, int whenFalse)
    {
        if (nodes[condition].Op == Op.Not)
        {
            return Select(nodes[condition].A, whenFalse, whenTrue);
        }

        whenTrue = Given(condition, holds: true, whenTrue, DepthOfUpdates);
        whenFalse = Given(condition, holds: false, whenFalse, DepthOfUpdates);
        if (condition == True || condition == False || whenTrue == whenFalse)
        {
            return condition == False ? whenFalse : whenTrue;
        }

        // A sum that gains a term on one side stays a sum, so that each term keeps its own few variables.
        if (Extends(whenFalse, whenTrue))
        {
            return Add(whenFalse, Select(condition, TermAddedIn(whenTrue), False));
        }

        if (Extends(whenTrue, whenFalse))
        {
            return Add(whenTrue, Select(condition, False, TermAddedIn(whenFalse)));
        }

        // So does one that gains a term on each side, unless the test compares the two sums, which then spells out a maximum.
        var (start, test) = (nodes[whenTrue].A, nodes[condition]);
        var comparesThem = (test.A, test.B) == (whenTrue, whenFalse) || (test.A, test.B) == (whenFalse, whenTrue);
        if (!comparesThem && Extends(start, whenTrue) && Extends(start, whenFalse))
        {
            return Add(start, Select(condition, TermAddedIn(whenTrue), TermAddedIn(whenFalse)));
        }

        return nodes.Share(new Node(Op.Select, condition, whenTrue, whenFalse));
    }

    /// <summary>A choice between truths, as logic, so that it has margins.</summary>
    public int SelectTruth(int condition, int whenTrue, int whenFalse)
    {
        // On each side the condition is known. A loop that returns early chooses by a flag between that flag and the rest.
        whenTrue = whenTrue == condition ? True : AreOpposite(whenTrue, condition) ? False : whenTrue;
        whenFalse = whenFalse == condition ? False : AreOpposite(whenFalse, condition) ? True : whenFalse;
        if (whenTrue == whenFalse)
        {
            return whenTrue;
        }

        if (whenTrue == True || whenFalse == True)
        {
            return whenTrue == True ? Or(condition, whenFalse) : Or(Not(condition), whenTrue);
        }

        if (whenTrue == False || whenFalse == False)
        {
            return whenTrue == False ? And(Not(condition), whenFalse) : And(condition, whenTrue);
        }

        return Select(condition, whenTrue, whenFalse);
    }

    private bool AreOpposite(int a, int b) => nodes[a] == new Node(Op.Not, b) || nodes[b] == new Node(Op.Not, a);

    /// <summary>
    /// A node as it is on one side of a test. So load[k] += w reads, for each place, only that place, and each load stays a plain sum.
    /// </summary>
    private int Given(int condition, bool holds, int index, int depth)
    {
        var node = nodes[index];
        if (node.Op == Op.Select && node.A == condition)
        {
            return holds ? node.B : node.C;
        }

        if (node.Op == Op.Lookup && holds && nodes[condition] is { Op: Op.Equal } test && test.A == node.A)
        {
            return IsConstant(test.B, out var place) && place >= 0 && place < node.C ? EntryOf(index, (int)place) : index;
        }

        // Only the first operand, which is what an update such as += reads. A long sum would otherwise be written out for each test.
        if (depth == 0 || node.Op is not (Op.Add or Op.Subtract))
        {
            return index;
        }

        var first = Given(condition, holds, node.A, depth - 1);
        return first == node.A ? index : node.Op == Op.Add ? Add(first, node.B) : Subtract(first, node.B);
    }

    private bool Extends(int start, int sum) =>
        nodes[sum].Op is Op.Add or Op.Subtract && nodes[sum].A == start && nodes[start].Op > Op.Input;

    private int TermAddedIn(int sum) => nodes[sum].Op == Op.Add ? nodes[sum].B : Negate(nodes[sum].B);
}
