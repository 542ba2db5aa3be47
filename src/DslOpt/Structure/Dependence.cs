using System.Numerics;
using System.Runtime.CompilerServices;
using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Structure;

/// <summary>How a node depends on the slots that are free.</summary>
internal enum Role : byte
{
    Constant,

    /// <summary>A free slot, or a node that gets a variable of its own so that those who use it stay sparse.</summary>
    Variable,

    /// <summary>A choice that fixed slots have made. It is the node that was chosen.</summary>
    Alias,

    /// <summary>A sum or a constant multiple of its operands, which rows take apart into terms.</summary>
    Linear,

    /// <summary>Anything else, which is evaluated as it stands.</summary>
    Element,
}

/// <summary>Gives each node of a graph its role, for given bounds on the slots.</summary>
internal sealed class Dependence
{
    /// <summary>A node that depends on more variables than this gets one of its own, if it is shared or bent.</summary>
    private const int WidestNode = 16;

    /// <summary>With so few variables a dense matrix is cheap, and more equalities would only make the problem harder.</summary>
    private const int FewVariables = 60;

    /// <summary>A shared sum of more terms than this is evaluated once, not taken apart by each row that uses it.</summary>
    private const int LongestSharedSum = 100;

    private readonly Graph graph;
    private readonly Role[] roles;
    private readonly bool[] isAffine;

    /// <param name="graph">The formulas.</param>
    /// <param name="roots">The nodes that are wanted, and which way each is pushed.</param>
    /// <param name="lower">The least value of each slot.</param>
    /// <param name="upper">The greatest, which for a fixed slot is the same.</param>
    /// <param name="mayLift">Whether nodes may get variables of their own.</param>
    public Dependence(Graph graph, ReadOnlySpan<(int Node, Push Push)> roots, double[] lower, double[] upper, bool mayLift)
    {
        this.graph = graph;
        roles = new Role[graph.Nodes.Length];
        isAffine = new bool[graph.Nodes.Length];
        Values = new double[graph.Nodes.Length];
        var free = 0;
        for (var slot = 0; slot < graph.Inputs; slot++)
        {
            roles[slot] = lower[slot] < upper[slot] ? Role.Variable : Role.Constant;
            Values[slot] = lower[slot];
            free += lower[slot] < upper[slot] ? 1 : 0;
        }

        Classify();
        var lifts = mayLift && free > FewVariables;
        Lift(roots, lifts, lifts && graph.HasKinks ? new PushedKinks(graph, this, roots, lower) : null);
    }

    [Flags]
    private enum Use : byte
    {
        Once = 1,
        Again = 2,
        Bent = 4,
    }

    /// <summary>Of the constant nodes.</summary>
    public double[] Values { get; }

    /// <summary>The nodes, other than slots, that are variables, each with the role that its own operation has.</summary>
    /// <remarks>One of the <see cref="PushedKinks"/> needs no equality, and has the role of a variable.</remarks>
    public List<(int Node, Role Definition)> Lifted { get; } = [];

    public Role this[int node] => roles[node];

    /// <summary>Whether it is a constant plus multiples of variables, lifted ones included.</summary>
    public bool IsAffine(int node) => isAffine[node];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Resolve(int node)
    {
        while (roles[node] == Role.Alias)
        {
            node = graph.Chosen(graph.Nodes[node], Values);
        }

        return node;
    }

    /// <summary>A linear node as one or two multiples of its operands. A term that it lacks has the node -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ((int Node, double Factor) First, (int Node, double Factor) Second) TermsOf(in Node node) => node.Op switch
    {
        Op.Add => ((node.A, 1), (node.B, 1)),
        Op.Subtract => ((node.A, 1), (node.B, -1)),
        Op.Multiply when roles[node.A] == Role.Constant => ((node.B, Values[node.A]), (-1, 0)),
        Op.Multiply => ((node.A, Values[node.B]), (-1, 0)),
        Op.Divide => ((node.A, 1 / Values[node.B]), (-1, 0)),
        _ => ((node.A, node.Op == Op.Negate ? -1 : 1), (-1, 0)),
    };

    public static bool IsKink(in Node node) => node.Op == Op.Call && MathFunctions.IsKink(node.Function);

    /// <summary>One of 64 bits for a variable. The bits of a node's variables tell their number well enough while they are few.</summary>
    private static ulong BitOf(int node) => 1UL << (int)(((ulong)node * 0x9E3779B97F4A7C15 * (ulong)(node | 1)) >> 58);

    [MethodImpl(Jit.Kernel)]
    private void Classify()
    {
        var nodes = graph.Nodes;
        for (var i = graph.Inputs; i < nodes.Length; i++)
        {
            ref readonly var node = ref nodes[i];
            if (node.Op == Op.Constant)
            {
                Values[i] = graph.Constants[node.A];
            }
            else if (graph.IsTestForNaN(i))
            {
                // A solver keeps to where the formulas are numbers.
                Values[i] = 1;
            }
            else if (node.Op is Op.Select or Op.Lookup)
            {
                ClassifyChoice(i, node);
            }
            else
            {
                ClassifyOperation(i, node);
            }
        }
    }

    private void ClassifyChoice(int i, in Node node)
    {
        if (roles[node.A] != Role.Constant)
        {
            roles[i] = Role.Element;
            return;
        }

        var chosen = graph.Chosen(node, Values);
        roles[i] = chosen < 0 || roles[chosen] == Role.Constant ? Role.Constant : Role.Alias;
        Values[i] = chosen < 0 ? double.NaN : Values[chosen];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ClassifyOperation(int i, in Node node)
    {
        var isAConstant = roles[node.A] == Role.Constant;
        var isBConstant = node.B < 0 || roles[node.B] == Role.Constant;
        if (isAConstant && isBConstant)
        {
            Values[i] = node.Apply(Values[node.A], node.B < 0 ? 0 : Values[node.B]);
            return;
        }

        roles[i] = node.Op switch
        {
            Op.Add or Op.Subtract or Op.Negate or Op.Single => Role.Linear,
            Op.Multiply when isAConstant || isBConstant => Values[isAConstant ? node.A : node.B] == 0 ? Role.Constant : Role.Linear,
            Op.Divide when isBConstant => Role.Linear,
            _ => Role.Element,
        };
    }

    /// <summary>Without this a running sum would make the Jacobian dense, and the square of a long sum the Hessian.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Lift(ReadOnlySpan<(int Node, Push Push)> roots, bool mayLift, PushedKinks? kinks)
    {
        var nodes = graph.Nodes;
        var uses = UsesOf(roots);
        var variables = new ulong[nodes.Length];
        var terms = new byte[nodes.Length];
        for (var i = 0; i < nodes.Length; i++)
        {
            isAffine[i] = roles[i] <= Role.Variable;
            variables[i] = roles[i] == Role.Variable ? BitOf(i) : 0;
            if (uses[i] == 0 || roles[i] < Role.Linear)
            {
                continue;
            }

            ref readonly var node = ref nodes[i];
            var a = Resolve(node.A);
            var b = node.Arity > 1 ? Resolve(node.B) : a;
            variables[i] = variables[a] | variables[b] | (node.Arity > 2 ? variables[Resolve(node.C)] : 0);
            isAffine[i] = roles[i] == Role.Linear && isAffine[a] && isAffine[b];
            var length = 1 + terms[a] + (node.B < 0 ? 0 : terms[b]);
            var isWide = mayLift && BitOperations.PopCount(variables[i]) > WidestNode;
            var isPushedKink = kinks?.Contains(i) == true;
            if (isPushedKink || (isWide && uses[i] != Use.Once && !node.IsTruth))
            {
                Lifted.Add((i, isPushedKink ? Role.Variable : roles[i]));
                roles[i] = Role.Variable;
                variables[i] = BitOf(i);
                isAffine[i] = true;
            }
            else if (length > LongestSharedSum && (uses[i] & Use.Again) != 0)
            {
                roles[i] = Role.Element;
            }

            terms[i] = roles[i] == Role.Linear ? (byte)Math.Min(length, byte.MaxValue) : default;
        }
    }

    [MethodImpl(Jit.Kernel)]
    private Use[] UsesOf(ReadOnlySpan<(int Node, Push Push)> roots)
    {
        var nodes = graph.Nodes;
        var uses = new Use[nodes.Length];
        foreach (var (root, _) in roots)
        {
            Add(uses, root, 0);
        }

        for (var i = nodes.Length - 1; i >= graph.Inputs; i--)
        {
            if (uses[i] == 0 || roles[i] < Role.Linear)
            {
                continue;
            }

            ref readonly var node = ref nodes[i];
            var manner = roles[i] == Role.Element && !IsKink(node) ? Use.Bent : 0;
            Add(uses, node.A, manner);
            if (node.Op == Op.Lookup)
            {
                foreach (var entry in graph.Entries.AsSpan(node.B, node.C))
                {
                    Add(uses, entry, manner);
                }
            }
            else if (node.B >= 0)
            {
                Add(uses, node.B, manner);
                if (node.C >= 0)
                {
                    Add(uses, node.C, manner);
                }
            }
        }

        return uses;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Use[] uses, int node, Use manner)
    {
        ref var use = ref uses[Resolve(node)];
        use |= manner | (use == 0 ? Use.Once : Use.Again);
    }
}
