using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes the members of the adapter that move a design into an instance and out of it.</summary>
internal sealed class DesignWriter(CodeWriter code, PartsWriter parts)
{
    private const string NextValue = "__design[__slot++]";

    private int locals;

    /// <summary>The number of a collection's elements.</summary>
    public static string CountOf(string collection, Nesting nesting) => nesting.Levels is [IArrayTypeSymbol]
        ? $"{collection}?.Length ?? 0"
        : $"__Services.Elements.Count({collection}, {Int(nesting.Depth)})";

    public void WriteWrite()
    {
        code.Open("void __IProblem.Write(global::System.ReadOnlySpan<double> __design)");
        code.Line("var __slot = 0;");
        parts.ForEachOwner((owner, access) => owner.Variables.ForEach(variable => Write(variable, access)));
        code.Close();
    }

    public void WriteRead()
    {
        code.Open("void __IProblem.Read(__Services.Readings __design)");
        parts.ForEachOwner((owner, access) => owner.Variables.ForEach(variable => Read(variable, access)));
        code.Close();
    }

    private string Local(string stem, string value)
    {
        var name = $"__{stem}{Int(locals++)}";
        code.Line($"var {name} = {value};");
        return name;
    }

    private string RowsOf(VariableMember variable, MemberAccess access) =>
        Local("rows", $"__Services.Elements.Listed<{TypeName(variable.ElementType)}>({access.Read(variable.From!)})");

    /// <summary>The statements that set one variable from its slots.</summary>
    public void Write(VariableMember variable, MemberAccess access)
    {
        var next = variable.ElementType.SpecialType switch
        {
            _ when variable.IsRow => $"{RowsOf(variable, access)}[(int){NextValue}]",
            SpecialType.System_Double => NextValue,
            SpecialType.System_Boolean => $"{NextValue} != 0",
            _ => access.Units.ValueOf(variable, NextValue),
        };
        if (!variable.IsArray)
        {
            code.Line(access.Write(variable.Symbol, next));
            return;
        }

        var collection = Local("array", Sized(variable, access.Read(variable.Symbol)));
        code.Line(Fill(collection, variable.Nesting.Levels, 0, next));
        if (variable.IsWritable)
        {
            code.Line(access.Write(variable.Symbol, collection));
        }
    }

    private static string Sized(VariableMember variable, string current)
    {
        if (variable.Count is not { } count)
        {
            return current;
        }

        var (type, length) = (TypeName(variable.ElementType), Int(count));
        var fresh = variable.ElementType is IArrayTypeSymbol
            ? $"global::System.GC.AllocateArray<{type}>({length})"
            : $"new {type}[{length}]";
        return variable.Type is IArrayTypeSymbol
            ? $"{current}?.Length == {length} ? {current} : {fresh}"
            : $"{current}?.Count == {length} ? {current} : new global::System.Collections.Generic.List<{type}>({fresh})";
    }

    /// <summary>Nested loops, the last index running fastest.</summary>
    private static string Fill(string collection, IReadOnlyList<ITypeSymbol> levels, int level, string next)
    {
        if (level == levels.Count)
        {
            return $"{collection} = {next};";
        }

        var guard = level == 0 ? "" : $"if ({collection} is not null) ";
        if (Nesting.IsDictionary(levels[level]))
        {
            var key = $"__key{Int(level)}";
            return $"{guard}foreach (var {key} in global::System.Linq.Enumerable.ToArray({collection}.Keys)) "
                + Fill($"{collection}[{key}]", levels, level + 1, next);
        }

        var rank = (levels[level] as IArrayTypeSymbol)?.Rank ?? 0;
        var indices = Enumerable.Range(0, Math.Max(1, rank)).Select(dimension =>
            "__i" + new string('i', level) + new string('j', dimension)).ToList();
        string Length(int dimension) => rank == 0 ? "Count" : rank == 1 ? "Length" : $"GetLength({Int(dimension)})";

        var loops = indices.Select((index, dimension) => $"for (var {index} = 0; {index} < {collection}.{Length(dimension)}; {index}++) ");
        return guard + string.Concat(loops) + Fill($"{collection}[{string.Join(", ", indices)}]", levels, level + 1, next);
    }

    private void Read(VariableMember variable, MemberAccess access)
    {
        var (own, nesting) = (access.Read(variable.Symbol), variable.Nesting);
        var value = variable.IsArray ? "__item" : own;
        var number = variable.IsRow ? $"__Services.Elements.IndexOf({RowsOf(variable, access)}, {value})"
            : variable.ElementType.SpecialType == SpecialType.System_Boolean ? $"{value} ? 1 : 0"
            : access.Units.NumberOf(variable, variable.ElementType, value);
        if (!variable.IsArray)
        {
            code.Line($"__design.Add({number});");
            return;
        }

        code.Line($"__design.Add({CountOf(own, nesting)});");
        code.Line(nesting.Levels is [IArrayTypeSymbol { IsSZArray: true }]
            ? $"foreach (var __item in {own} ?? []) __design.Add({number});"
            : $"foreach ({TypeName(variable.ElementType)} __item in __Services.Elements.Of({own}, "
                + $"{Int(nesting.Depth)})) __design.Add({number});");
    }
}
