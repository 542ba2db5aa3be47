using System.Text;
using System.Text.Json;

namespace Library;

/// <summary>One file of the library: a problem as C# expressions, with its best known value.</summary>
internal sealed record Instance(string Name, bool Maximise, double Best, Variable[] Variables, string Objective, Constraint[] Constraints)
{
    private const string ClassName = "LibraryProblem";

    public bool HasDiscretes => Array.Exists(Variables, variable => variable.Type != "double");

    /// <summary>How far from the best known value a result may be and still count as that value.</summary>
    public double Tolerance => Math.Max(1e-4 * Math.Abs(Best), 1e-6);

    public static Instance Read(string path) => JsonSerializer.Deserialize<Instance>(File.ReadAllText(path), JsonSerializerOptions.Web)!;

    /// <summary>By how much a value is worse than the best known one.</summary>
    public double Excess(double value) => Maximise ? Best - value : value - Best;

    /// <param name="isOpen">Whether to leave out the bounds that the original lacks, in place of their stand-ins.</param>
    /// <param name="hasBands">Whether to state the tolerance within which the known value's design meets the equalities.</param>
    public string Source(bool isOpen, bool hasBands = false)
    {
        var text = new StringBuilder("using System;\nusing DslOpt;\n\n[Problem]\npublic partial class " + ClassName + "\n{\n");
        foreach (var variable in Variables)
        {
            text.Append($"    [Variable{variable.Bounds(isOpen)}] public {variable.Type} {variable.Name} {{ get; set; }}\n");
        }

        text.Append($"    [Objective{(Maximise ? "(Goal.Maximize)" : "")}] public double Goal_ => {Objective};\n");
        foreach (var constraint in Constraints)
        {
            var band = hasBands && constraint.Min == constraint.Max ? ", Tolerance = 1e-6" : "";
            text.Append($"    [Constraint({constraint.Limits}{band})] public double {constraint.Name} => {constraint.Value};\n");
        }

        return text.Append("    private static double Sqr(double x) => x * x;\n}\n").ToString();
    }
}

internal sealed record Variable(string Name, string Type, double Min, double Max, string[]? Missing)
{
    public string Bounds(bool isOpen)
    {
        var min = isOpen && Missing?.Contains("min") == true ? "double.NegativeInfinity" : $"{Min:R}d";
        var max = isOpen && Missing?.Contains("max") == true ? "double.PositiveInfinity" : $"{Max:R}d";
        return Type == "bool" ? "" : $"({min}, {max})";
    }
}

internal sealed record Constraint(string Name, string Value, double? Min, double? Max)
{
    public string Limits => (Min, Max) switch
    {
        ({ } min, { } max) when min == max => $"EqualTo = {min:R}d",
        ({ } min, { } max) => $"AtLeast = {min:R}d, AtMost = {max:R}d",
        ({ } min, null) => $"AtLeast = {min:R}d",
        _ => $"AtMost = {Max:R}d",
    };
}
