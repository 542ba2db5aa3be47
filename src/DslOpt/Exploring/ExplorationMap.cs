using System.Text.Json.Serialization;
using DslOpt.Exploring;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>The objective and the feasible region on a grid over two variables. The others are as in the optimum.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ExplorationMap
{
    internal ExplorationMap(MapAxis across, MapAxis up, List<Response> responses, List<(string Name, bool IsEquality)> limits) =>
        (Across, Up, Rows, Limits) = (across, up, [.. responses.Chunk(across.Values.Count)], limits);

    /// <summary>The variable that changes along a row.</summary>
    public MapAxis Across { get; }

    /// <summary>The variable that changes from row to row.</summary>
    public MapAxis Up { get; }

    /// <summary>By row and column, as <see cref="DesignReport.Objective"/> or else the first one. NaN where a design failed.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Objective => field ??= Each(response => response.Objective);

    /// <summary>By row and column, at the nominal values.</summary>
    public IReadOnlyList<IReadOnlyList<bool>> IsFeasible => field ??= Each(response => response.IsFeasible);

    internal Response[][] Rows { get; }

    /// <summary>What each of a response's margins belongs to.</summary>
    internal List<(string Name, bool IsEquality)> Limits { get; }

    private T[][] Each<T>(Converter<Response, T> read) => Array.ConvertAll(Rows, row => Array.ConvertAll(row, read));
}

/// <summary>A variable of a map. Its <see cref="MemberReport.Value"/> is that of the design through which the map goes.</summary>
public sealed class MapAxis : MemberReport
{
    internal MapAxis(Axis axis, double[] values, double centre)
        : base(axis.Variable.Label, axis.Element, centre) => (Axis, Values) = (axis, values);

    /// <summary>Those on the grid.</summary>
    public IReadOnlyList<double> Values { get; }

    internal Axis Axis { get; }
}
