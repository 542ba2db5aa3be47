using DslOpt.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>Reads the values that an instance's variables hold, in the order of a model's slots.</summary>
internal static class InstanceDesign
{
    /// <exception cref="ArgumentException">A collection has another length or other keys than the model's.</exception>
    public static double[] Of(IProblem instance, Model model, bool isTemplate)
    {
        var readings = new Readings();
        instance.Read(readings);
        var rest = readings.Values;
        var (design, slot) = (new double[model.Axes.Length], 0);
        Model? own = null;
        for (var number = 0; number < model.Variables.Length; number++)
        {
            var variable = model.Variables[number];
            if (variable.IsArray && rest[0] != variable.Length)
            {
                throw new ArgumentException($"{variable.Label.Name} has {rest[0]} elements; it must have {variable.Length}.");
            }

            rest = rest[(variable.IsArray ? 1 : 0)..];
            rest[..variable.Length].CopyTo(design.AsSpan(slot));
            if (variable.Label.Indices is not null && !isTemplate)
            {
                own ??= Describe(instance);
                Reorder(design.AsSpan(slot, variable.Length), own.Variables[number].Label, variable.Label);
            }

            rest = rest[variable.Length..];
            slot += variable.Length;
        }

        return design;
    }

    private static Model Describe(IProblem instance)
    {
        var builder = new ModelBuilder();
        instance.Describe(builder);
        return builder.Build();
    }

    /// <summary>Another instance's dictionary may have its keys in another order.</summary>
    private static void Reorder(Span<double> values, Label given, Label wanted)
    {
        var (theirs, ours) = (given.Indices!.Value, wanted.Indices!.Value);
        if (theirs.AsSpan().SequenceEqual(ours))
        {
            return;
        }

        var byIndex = theirs.Zip(values.ToArray()).DistinctBy(pair => pair.First).ToDictionary();
        for (var k = 0; k < ours.Length; k++)
        {
            values[k] = byIndex.TryGetValue(ours[k], out var value)
                ? value
                : throw new ArgumentException($"{wanted.NameOf(k)} is missing.");
        }
    }
}
