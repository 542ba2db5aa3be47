using DslOpt.CompilerServices;
using DslOpt.Modelling;
using DslOpt.Surrogates;

namespace DslOpt.Experiments;

/// <summary>Refuses a class that trials cannot serve, before anything is stored.</summary>
internal static class Suitability
{
    /// <summary>A table has a column for each, and may have twice as many.</summary>
    private const int MostValues = 500;

    public static void Require(Problem problem)
    {
        if ((OfDeclarations(problem.Snapshot.Declared) ?? OfCode(problem.Model)) is { } obstacle)
        {
            throw new ArgumentException($"Ask and tell cannot serve {problem.Name}: {obstacle}.");
        }
    }

    private static string? OfDeclarations(Model model)
    {
        var free = Array.FindAll(model.Axes, axis => !axis.Variable.IsMeasured && !axis.IsFixed);
        return !Array.Exists(model.Axes, axis => axis.Variable.IsMeasured)
                ? "nothing in it is measured. Mark what an experiment gives with [Measured], or solve it"
            : model.Variations.Length > 0
                ? "trials say nothing of its tolerances or scatter. Remove them, and leave room in the limits"
            : !model.HasWeights || model.HasPriorities
                ? "its objectives make no one goal. Give each a Weight and none a Priority, or turn all but one into constraints"
            : free.Length is 0 or > SurrogateSearch.MostVariables
                ? $"it has {free.Length} variables that are not fixed, and needs from 1 to {SurrogateSearch.MostVariables}"
            : model.Axes.Length > MostValues
                ? $"it has {model.Axes.Length} variables and measured values, and the limit is {MostValues}"
            : free.Select(OfVariable).FirstOrDefault(obstacle => obstacle is not null);
    }

    private static string? OfVariable(Axis axis) =>
        axis.IsOpen ? $"{axis.Name} has an open side. Give it the bounds within which trials are safe"
        : axis.Variable.IsPermutation ? $"{axis.Variable.Label.Name} is an order, which no fit predicts. List the orders as a choice"
        : axis.Names.Distinct().Count() < axis.Names.Count ? $"two choices of {axis.Name} have the same name. Give each its own"
        : null;

    private static string? OfCode(Model model) => model.Has(ModelTraits.Simulated)
        ? "its [Simulation] is a black box, which each ask would run thousands of times. Mark what it gives with [Measured], "
            + "and run it for each trial"
        : null;
}
