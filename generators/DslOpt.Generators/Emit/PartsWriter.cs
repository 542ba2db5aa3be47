using DslOpt.Generators.Declarations;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes the walk over a problem's parts. Every member of the adapter takes the same walk, so all agree on the order.</summary>
internal sealed class PartsWriter(CodeWriter code, ProblemClass problem, MemberAccess access)
{
    /// <summary>The name of the part that the walk is at.</summary>
    public const string CurrentName = "__parts.NameOf(__p)";

    /// <summary>Writes the same for the instance and then for each part.</summary>
    public void ForEachOwner(Action<ProblemClass, MemberAccess> write)
    {
        write(problem, access);
        if (problem.Parts.Count > 0)
        {
            code.Line("var __parts = __Parts();");
            ForEachPart(write);
        }
    }

    public void WriteList()
    {
        code.Open("private __Services.PartList __Parts()");
        code.Line("var __parts = new __Services.PartList(this);");
        Add(problem, access, "-1");
        ForEachPart((part, members) => Add(part, members, "__p"));
        code.Line("return __parts;");
        code.Close();
    }

    private void Add(ProblemClass owner, MemberAccess members, string number) => owner.Parts.ForEach(part =>
        code.Line($"__parts.Add({number}, {Text(part.Name)}, {members.Read(part.Symbol)}, {Int(part.Nesting.Depth)});"));

    private void ForEachPart(Action<ProblemClass, MemberAccess> write)
    {
        code.Open("for (var __p = 0; __p < __parts.Count; __p++)");
        code.Open("switch (__parts[__p])");
        foreach (var part in problem.PartClasses)
        {
            code.Open($"case {TypeName(part.Type)} {MemberAccess.Part}:");
            write(part, access.For(part));
            code.Line("break;");
            code.Close();
        }

        code.Close();
        code.Close();
    }
}
