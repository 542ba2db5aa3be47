using System.Text;
using System.Text.Json.Serialization;
using DslOpt.Exploring;
using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>How much of an output's variance is due to an input. A share is from 0 to 1, or NaN if too few designs gave values.</summary>
/// <param name="Output">An objective or a constraint.</param>
/// <param name="Input">A variable, or a parameter with a tolerance or scatter.</param>
/// <param name="Total">Sobol's total index: the share with all its interactions. Near 0, the input can be fixed anywhere.</param>
/// <param name="TotalError">Its standard error.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record Influence(string Output, string Input, double Total, double TotalError)
{
    /// <summary>Sobol's first-order index: the share that it causes by itself. Null in a screening.</summary>
    public double? Alone { get; init; }

    /// <summary>Its standard error.</summary>
    public double? AloneError { get; init; }
}

/// <summary>A row of an exploration's table.</summary>
/// <param name="Values">One for each of <see cref="Exploration.Columns"/>. A choice is a number, as in a variable's report.</param>
/// <param name="IsFeasible">Whether every constraint holds.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record ExploredDesign(IReadOnlyList<double> Values, bool IsFeasible);

/// <summary>Which inputs matter, a table of designs, and a map. Prints as a table for each output.</summary>
public sealed class Exploration
{
    private readonly Axis[] axes;
    private readonly long surveyed;

    internal Exploration(
        Problem problem, SolveOptions options, InputSpace space, Survey survey, IndexSampler sampler, List<Influence> influence)
    {
        (Problem, Options, Influence, IsScreening, surveyed) = (problem, options, influence, sampler.IsScreening, survey.Evaluations);
        Elapsed = options.Watchdog!.Elapsed;
        axes = Array.ConvertAll(space.Slots, slot => problem.Model.Axes[slot]);
        Columns = [.. axes.Select(axis => axis.Name), .. survey.Outputs?.Names ?? []];
        Samples = sampler.Kept.ConvertAll(kept =>
            new ExploredDesign([.. space.Slots.Select(slot => kept.Design[slot]), .. kept.Response.Values], kept.Response.IsFeasible));
    }

    /// <summary>What was explored.</summary>
    public Problem Problem { get; }

    /// <summary>For each output in turn, that of each input. Both are in order of declaration.</summary>
    public IReadOnlyList<Influence> Influence { get; }

    /// <summary>The budget was too small for Sobol's indices, so there are only rough total ones.</summary>
    public bool IsScreening { get; }

    /// <summary>The names of the values of a sample: each input's, then each output's.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>Up to 1,024 of the designs, which fill the space of the inputs evenly.</summary>
    public IReadOnlyList<ExploredDesign> Samples { get; }

    /// <summary>Null if there are not two variables, or if the budget or the time left no room for it.</summary>
    public ExplorationMap? Map { get; internal init; }

    /// <summary>The search that was run for the map, or null if none was.</summary>
    public Result? Optimum { get; internal init; }

    /// <summary>All that were spent, on the optimum and the map too.</summary>
    public long Evaluations => surveyed + (Optimum?.Evaluations ?? 0);

    /// <summary>The time that it took.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>What else a reader should know, such as that this is a screening.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    internal SolveOptions Options { get; }

    internal string Summary => Samples.Count == 0 ? "No sample was finished." :
        $"{Percent((double)Samples.Count(sample => sample.IsFeasible) / Samples.Count)} of {Number(Samples.Count, "N0")} designs "
        + "that fill the space are feasible.";

    /// <summary>The influence of an input on an output, by their names.</summary>
    /// <exception cref="ArgumentException">There is no such pair.</exception>
    public Influence InfluenceOf(string output, string input) =>
        Influence.FirstOrDefault(each => each.Output == output && each.Input == input)
        ?? throw new ArgumentException($"{Problem.Name} has no output '{output}' with an input '{input}'.");

    /// <summary>The <see cref="Samples"/>, with a line of headings.</summary>
    public void WriteCsv(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.WriteLine(string.Join(',', [.. Columns.Select(CsvText.Cell), "is feasible"]));
        foreach (var sample in Samples)
        {
            var cells = sample.Values.Select((value, k) => NameOf(k, value) is { } name ? CsvText.Cell(name) : Settings.Show(value));
            writer.WriteLine(string.Join(',', [.. cells, sample.IsFeasible ? "1" : "0"]));
        }
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        var text = new StringBuilder(Problem.Name).AppendLine(": the share of each output's variance that an input causes");
        foreach (var output in Influence.GroupBy(each => each.Output))
        {
            var table = new TextTable(output.Key, ">Alone", ">Total");
            var ranked = output.OrderByDescending(each => each.Total).ToList();
            foreach (var each in ranked.Take(ReportText.ElementsShown))
            {
                table.Add(each.Input, Share(each.Alone, each.AloneError), Share(each.Total, each.TotalError));
            }

            table.AppendTo(text);
            if (ranked.Count > ReportText.ElementsShown)
            {
                text.Append("  ").Append(Number(ranked.Count - ReportText.ElementsShown)).AppendLine(" more matter less.");
            }
        }

        text.AppendLine().AppendFolded(Summary);
        text.AppendFolded($"Seed {Number(Options.Seed, "F0")}: {Number(Evaluations, "N0")} evaluations. After each ± is a standard error.");
        foreach (var note in Notes)
        {
            text.AppendFolded(note);
        }

        return text.ToString().TrimEnd();
    }

    internal static string Share(double? index, double? error) => index is not { } value ? ""
        : double.IsNaN(value) ? "not known"
        : Number(value, "F3") + (error is { } size && double.IsFinite(size) ? $" ± {Number(size, "F3")}" : "");

    /// <summary>That of a choice in a column of the samples, or null for a number.</summary>
    internal string? NameOf(int column, double value) => axes.ElementAtOrDefault(column)?.NameOf(value);
}
