using DslOpt.Generators.Formulas;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes the statements that compute some nodes. Each is computed once, in the outermost loop that can hold it.</summary>
internal sealed class FormulaWriter
{
    /// <summary>A longer expression gets a local, which keeps lines readable and the compiler's recursion shallow.</summary>
    private const int MaxInlineLength = 110;

    private readonly CodeWriter code;
    private readonly Dialect dialect;
    private readonly ILookup<Loop?, Node> byScope;
    private readonly Dictionary<Node, int> uses = [];
    private readonly Dictionary<Node, string> written = [];
    private int locals;

    public FormulaWriter(CodeWriter code, Dialect dialect, IReadOnlyCollection<Node> roots)
    {
        (this.code, this.dialect) = (code, dialect);
        var nodes = Node.Reach(roots);
        dialect.Sensitive = Sensitivity.Among(nodes);
        byScope = nodes.ToLookup(node => node.Scope);
        foreach (var root in roots)
        {
            Use(root, 1);
        }

        foreach (var node in nodes)
        {
            foreach (var operand in node.Operands)
            {
                // These spell an operand more than once, or would compute it again in every pass.
                Use(operand, node.Op is Op.Power or Op.Element or Op.LoopResult || operand.Scope != node.Scope ? 2 : 1);
            }
        }

        WriteScope(null);
    }

    public string CodeOf(Node node) => written[node];

    public string WideCodeOf(Node node) => dialect.Widen(node, written[node]);

    private void Use(Node node, int times) => uses[node] = times + (uses.TryGetValue(node, out var earlier) ? earlier : 0);

    private void WriteScope(Loop? scope)
    {
        foreach (var node in byScope[scope].Where(node => node.Op is not (Op.LoopIndex or Op.Carried)))
        {
            if (node.Op == Op.LoopResult)
            {
                written[node] = CarriedBy(node.Loop!)[(int)node.Number];
                continue;
            }

            var expression = dialect.Spell(node, CodeOf);
            written[node] = node.IsConstant || (uses[node] == 1 && expression.Length <= MaxInlineLength) ? expression : Declare(expression);
        }
    }

    private List<string> CarriedBy(Loop loop)
    {
        if (!written.ContainsKey(loop.Index))
        {
            for (var i = 0; i < loop.Carried.Count; i++)
            {
                written[loop.Carried[i]] = Declare(WideCodeOf(loop.First[i]));
            }

            var index = written[loop.Index] = NewLocal();
            code.Open($"for (var {index} = {CodeOf(loop.Start)}; {index} < {CodeOf(loop.End)}; {index}++)");
            WriteScope(loop);

            // One value may take another's old value, so all are computed before any is stored.
            var next = loop.Next.ConvertAll(node => node.Op == Op.Carried ? Declare(CodeOf(node)) : WideCodeOf(node));
            for (var i = 0; i < next.Count; i++)
            {
                code.Line($"{written[loop.Carried[i]]} = {next[i]};");
            }

            code.Close();
        }

        return loop.Carried.ConvertAll(CodeOf);
    }

    private string Declare(string expression)
    {
        var name = NewLocal();
        code.Line($"var {name} = {expression};");
        return name;
    }

    private string NewLocal() => $"__{Int(++locals)}";
}
