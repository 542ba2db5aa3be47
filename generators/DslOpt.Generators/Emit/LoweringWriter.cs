using DslOpt.Generators.Declarations;
using DslOpt.Generators.Lowering;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes Lower, which hands the class's code to the recorder.</summary>
internal sealed class LoweringWriter(CodeWriter code, PartsWriter parts, LoweredClass lowered)
{
    private const string Analysis = "global::System.Diagnostics.CodeAnalysis";
    private const string Fields =
        $"{Analysis}.DynamicallyAccessedMemberTypes.PublicFields | {Analysis}.DynamicallyAccessedMemberTypes.NonPublicFields";

    private readonly ProblemClass problem = lowered.Problem;

    public void Write()
    {
        code.Open("void __IProblem.Lower(__Services.LoweredCode __code)");
        code.Line($"__code.Home = typeof({TypeName(problem.Type)});");
        if (problem.Objectives.Count == 0)
        {
            code.Line($"__code.Output(this, {Int(lowered.Zero())});");
        }

        parts.ForEachOwner(WriteRoles);
        code.Line("__Lower(__code);");
        code.Close();
        code.Line();
        WriteCode();
    }

    private void WriteRoles(ProblemClass owner, MemberAccess access)
    {
        lowered.Shapes.NumberOf(owner.Type);
        foreach (var variable in owner.Variables)
        {
            var getter = variable.IsArray ? lowered.Reader(variable.Symbol) : -1;
            var setter = variable.IsWritable || !variable.IsArray ? lowered.Writer(variable.Symbol) : -1;
            var type = $"global::System.TypeCode.{Terms.CodeOf(variable.ElementType)}";
            var rows = variable.IsRow ? access.Read(variable.From!) : "null";
            code.Line($"__code.Variable({access.Target}, {Int(getter)}, {Int(setter)}, {Int(variable.Nesting.Depth)}, {type}, {rows});");
        }

        foreach (var simulation in owner.Simulations)
        {
            code.Line($"__code.Simulation({access.Target}, {Int(lowered.Reader(simulation))}, {Text(simulation.Name)});");
        }

        foreach (var output in owner.Outputs)
        {
            var limit = output is ConstraintMember { MovingLimit: { } moving } ? $", {Int(lowered.Reader(moving))}" : "";
            code.Line($"__code.Output({access.Target}, {Int(lowered.Reader(output.Symbol))}{limit});");
        }
    }

    private void WriteCode()
    {
        var shapes = lowered.Shapes.Write();

        // The recorder fetches fields by reflection, so trimming must keep them.
        var kept = lowered.Shapes.Types.SelectMany(type => type.WithBases()).Select(type => type.OriginalDefinition).Where(CanName);
        foreach (var name in kept.Select(type => TypeName(type.IsGenericType ? type.ConstructUnboundGenericType() : type)).Distinct())
        {
            code.Line($"[{Analysis}.DynamicDependency({Fields}, typeof({name}))]");
        }

        code.Open("private static void __Lower(__Services.LoweredCode __code)");
        shapes.ForEach(shape => code.Line($"__code.Shape({Text(shape)});"));
        lowered.Routines.ForEach(routine => code.Line($"__code.Routine({Text(routine.Text)});"));
        lowered.Thunks.Lambdas.ForEach(thunk => code.Line($"__code.Thunk({thunk});"));
        code.Close();
    }

    private bool CanName(INamedTypeSymbol type) => lowered.Shapes.IsOwn(type) && !type.IsExtension
        && !type.WithContainers().Any(part => part.IsFileLocal) && problem.Compilation.IsSymbolAccessibleWithin(type, problem.Type);
}
