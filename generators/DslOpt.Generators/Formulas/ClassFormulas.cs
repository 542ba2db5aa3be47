using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Formulas;

/// <summary>What could be read of one objective or constraint.</summary>
/// <param name="Member">The member.</param>
/// <param name="Values">Its value, or each element of its array. Empty if it could not be read.</param>
/// <param name="Readings">What the adapter reports: the values or, for a bool, its margins.</param>
/// <param name="Fault">Where C# would throw or overflow, so that the values mean nothing.</param>
/// <param name="Failure">The construct that could not be read.</param>
internal sealed record MemberFormula(OutputMember Member, List<Node> Values, List<Node> Readings, Node Fault, UnreadableException? Failure)
{
    public bool IsRead => Failure is null;

    public bool ReadsMutable => Fault.ReadsMutable || Values.Exists(value => value.ReadsMutable);
}

/// <summary>The one reading of a class's code, from which come the vector path, derivatives, margins and interval analysis.</summary>
internal sealed class ClassFormulas
{
    private readonly ProblemClass problem;
    private readonly Reader reader;
    private readonly bool isPlain;

    public ClassFormulas(ProblemClass problem, Bodies bodies, SourceMap? sources = null)
    {
        (this.problem, isPlain) = (problem, problem.IsPlain);
        Graph = new Graph { Sources = sources };
        Margins = new Margins(Graph);
        reader = new Reader(problem, bodies, Graph);
        Doubt = Graph.False;
        Members = [.. problem.Outputs.Select(Read)];
        ReadsOverridable = reader.ReadsOverridable
            || (!problem.Type.IsSealed && problem.Variables.Exists(variable => variable.Symbol.IsOverridable()));
        IsPure = isPlain && problem.Simulations.Count == 0 && !problem.IsNoisy && Members.TrueForAll(member => member.IsRead)
            && problem.Variables.TrueForAll(variable => variable.Symbol.IsStorage(problem.Compilation));
    }

    public Graph Graph { get; }

    public Margins Margins { get; }

    /// <summary>The objectives, then the constraints.</summary>
    public List<MemberFormula> Members { get; }

    /// <summary>An evaluation runs nothing but formulas, so no member changes during a run.</summary>
    public bool IsPure { get; }

    /// <summary>The formulas hold for this class only, not for a subclass without its own [Problem].</summary>
    public bool ReadsOverridable { get; }

    /// <summary>Where C# goes on, with other values than the formulas give.</summary>
    public Node Doubt { get; private set; }

    /// <summary>A real value is chosen by a test of the variables, or rounded, so it may jump.</summary>
    public bool IsPiecewise => Node.Reach(Members.SelectMany(member => member.Values)).Exists(node => node switch
    {
        { Op: Op.Select, Type: not NodeType.Bool } => node[0].IsVarying,
        { Op: Op.ToInt } or { Op: Op.Call, Function: "Floor" or "Ceiling" or "Truncate" or "Round" or "Remainder" } => node.IsVarying,
        _ => false,
    });

    public bool LacksSquares => IsPure && !Members.Exists(
        member => member.Member is ObjectiveMember && member.Values.Exists(Squares.MayBeSummedIn));

    public bool LacksEqualities => IsPure
        && !Node.Reach(Members.SelectMany(member => member.Values)).Exists(node => node is { Op: Op.Equal, IsVarying: true });

    /// <summary>
    /// Whether the member is a function of the variables alone. In a class that runs other code, anything
    /// writable may be that code's output.
    /// </summary>
    public bool IsFormula(MemberFormula member) => member.IsRead && !problem.IsNoisy && (IsPure || !member.ReadsMutable);

    /// <summary>An initialiser's value, or each element of its array. Null if it is no formula or may throw.</summary>
    public List<Node>? ReadExpression(IOperation initializer)
    {
        try
        {
            return reader.Read(initializer) is (var values, { IsFalse: true }) ? values : null;
        }
        catch (UnreadableException)
        {
            return null;
        }
    }

    private MemberFormula Read(OutputMember member)
    {
        try
        {
            if (!isPlain || !member.IsPlain)
            {
                throw new UnreadableException("declarations that only the recorder reads");
            }

            var (values, fault) = reader.Read(member.Symbol);
            Doubt = Graph.Or(Doubt, reader.Doubt);
            return new(member, values, member is ConstraintMember { IsRule: true } ? Margins.Of(values[0]) : values, fault, null);
        }
        catch (UnreadableException failure)
        {
            return new(member, [], [], Graph.False, failure);
        }
    }
}
