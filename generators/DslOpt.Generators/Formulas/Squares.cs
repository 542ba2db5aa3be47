namespace DslOpt.Generators.Formulas;

/// <summary>Rules out a sum of squares when compiling, which spares a small run the graph that would tell.</summary>
internal static class Squares
{
    public static bool MayBeSummedIn(Node objective)
    {
        var seen = new HashSet<Node>();
        var pending = new Stack<Node>([objective]);
        while (pending.Count > 0)
        {
            var node = pending.Pop();
            if (!node.IsVarying || !seen.Add(node))
            {
                continue;
            }

            if (IsSumOrMultiple(node) || (node == objective && node.Function == "Sqrt"))
            {
                Array.ForEach(node.Operands, pending.Push);
            }
            else if (!MayBeSquare(node))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsSumOrMultiple(Node node) => node.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate => true,
        Op.Multiply => !node[0].IsVarying || !node[1].IsVarying,
        Op.Divide => !node[1].IsVarying,
        _ => false,
    };

    /// <summary>A loop, a choice or a power may turn into one once the data is known.</summary>
    private static bool MayBeSquare(Node node) => node.Op switch
    {
        Op.Variable or Op.Divide => false,
        Op.Multiply => node[0] == node[1] || IsMultipleOf(node[0], node[1]) || IsMultipleOf(node[1], node[0]),
        Op.Call => node.Function == "Pow",
        _ => true,
    };

    private static bool IsMultipleOf(Node node, Node factor) => IsSumOrMultiple(node) && node.Operands.Contains(factor);
}
