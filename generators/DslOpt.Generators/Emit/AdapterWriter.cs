using System.Globalization;
using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.State;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes the part of a class that implements <c>IProblem</c>. Every name that it adds starts with two underscores.</summary>
internal static class AdapterWriter
{
    private static readonly string[] Aliases =
    [
        "__Function = global::DslOpt.CompilerServices.MathFunction",
        "__IProblem = global::DslOpt.IProblem",
        "__Lane = global::System.Runtime.Intrinsics.Vector256<double>",
        "__Lanes = global::DslOpt.CompilerServices.Lanes",
        "__Math = global::System.Math",
        "__Services = global::DslOpt.CompilerServices",
        "__Traced = global::DslOpt.CompilerServices.Traced",
        "__Vector = global::System.Runtime.Intrinsics.Vector256",
        "__Verdict = global::DslOpt.CompilerServices.Verdict",
    ];

    public static string IsExactType(ProblemClass problem) => $"((object)this).GetType() == typeof({TypeName(problem.Type)})";

    public static List<GeneratedFile> Write(ProblemClass problem, Bodies bodies)
    {
        var formulas = new ClassFormulas(problem, bodies);
        var effects = new EffectWalker(problem, bodies).Walk();
        var files = new List<GeneratedFile>();
        var verdicts = new Dictionary<OutputMember, string>();
        foreach (var formula in formulas.Members.Where(formula =>
            formula.Member is ConstraintMember { IsRule: true } && !formulas.IsFormula(formula)))
        {
            var name = $"__Verdict{Int(verdicts.Count)}";
            if (VerdictCopy.Write(problem, bodies, formula.Member.Symbol, name) is { } copy)
            {
                files.Add(new(FileName(problem, $".Verdict{Int(verdicts.Count)}"), copy));
                verdicts[formula.Member] = name;
            }
        }

        var code = Begin(problem);
        var access = new MemberAccess(problem);
        var parts = new PartsWriter(code, problem, access);
        var design = new DesignWriter(code, parts);
        var description = new DescriptionWriter(code, problem, formulas, effects, parts, verdicts.Keys);
        var state = new StateWriter(code, problem, effects, access);
        var measure = new MeasureWriter(code, problem, formulas, access, parts);
        description.WriteDescribe();
        Action?[] members =
        [
            new IdentityWriter(code, problem, effects, access).Write,
            state.WriteCopy,
            design.WriteWrite,
            design.WriteRead,
            problem.Simulations.Count > 0 ? state.WriteSimulate : null,
            () => measure.WriteMeasure(verdicts),
            formulas.IsPure ? measure.WriteLanes : null,
            formulas.Members.Exists(formulas.IsFormula) ? measure.WriteTrace : null,
            problem.Parts.Count > 0 ? parts.WriteList : null,
            formulas.IsPure ? measure.WriteSupply : null,
            problem.IsNoisy ? null : new ListWriter(code, problem, parts, design).Write,
        ];
        foreach (var write in members.OfType<Action>())
        {
            bodies.CancellationToken.ThrowIfCancellationRequested();
            code.Line();
            write();
        }

        access.Units.Write(code);
        access.WriteNestedAccessors(code);
        code.CloseAll();
        access.WriteOutsideAccessors(code);
        return [new(FileName(problem, ""), code.ToString()), .. files];
    }

    /// <summary>A class with a mistake still gets the interface, so that its callers compile and only its own error is shown.</summary>
    public static GeneratedFile WriteRefusal(ProblemClass problem, string reason)
    {
        var code = Begin(problem);
        var refuse = $"=> throw new global::System.InvalidOperationException({Text(reason)});";
        code.Line($"void __IProblem.Describe(__Services.ModelBuilder __model) {refuse}");
        code.Line($"void __IProblem.Identify(__Services.IdentityBuilder __identity) {refuse}");
        code.Line($"__IProblem __IProblem.ShallowCopy() {refuse}");
        code.Line($"void __IProblem.Detach(__Services.StateCopier __copier) {refuse}");
        code.Line($"void __IProblem.Write(global::System.ReadOnlySpan<double> __design) {refuse}");
        code.Line($"void __IProblem.Read(__Services.Readings __design) {refuse}");
        code.Line($"void __IProblem.Measure(global::System.ReadOnlySpan<double> __design, __Services.Readings __readings) {refuse}");
        code.CloseAll();
        return new(FileName(problem, ""), code.ToString());
    }

    private static CodeWriter Begin(ProblemClass problem)
    {
        var code = new CodeWriter();
        foreach (var alias in Aliases)
        {
            code.Line($"using {alias};");
        }

        code.Line();
        if (problem.Type.ContainingNamespace is { IsGlobalNamespace: false } space)
        {
            code.Open($"namespace {space.ToDisplayString()}");
        }

        code.OpenType(problem.Type, " : __IProblem");
        return code;
    }

    /// <summary>File names ignore letter case and allow few characters, so a hash of the full name keeps them apart.</summary>
    private static string FileName(ProblemClass problem, string suffix)
    {
        var plain = new string([.. problem.Type.Name.Select(character => character < 128 ? character : '_')]);
        return $"{plain}.{((uint)Numbers.Hash([TypeName(problem.Type)])).ToString("x8", CultureInfo.InvariantCulture)}{suffix}.g.cs";
    }
}
