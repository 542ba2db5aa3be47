using DslOpt.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>A user's instance as it was when solving started, and the model that it describes.</summary>
internal sealed class Snapshot
{
    public Snapshot(IProblem design)
    {
        Template = StateCopier.TemplateOf(design, out var noteSharing);
        var builder = new ModelBuilder();
        Template.Describe(builder);
        noteSharing?.Invoke(builder);
        Model = builder.Build();
    }

    /// <summary>Copied for every use and never changed.</summary>
    public IProblem Template { get; }

    public Model Model { get; }

    /// <summary>The formulas as a graph, or null if the class offers none.</summary>
    public RecordedModel? Recorded { get; set; }

    /// <summary>A fresh instance with its variables set.</summary>
    public IProblem Instantiate(ReadOnlySpan<double> design)
    {
        var instance = StateCopier.CopyOf(Template);
        instance.Write(design);
        return instance;
    }

    /// <summary>The code and the parameter values that evaluations depend on.</summary>
    public IdentityBuilder Identify()
    {
        var identity = new IdentityBuilder();
        Template.Identify(identity);
        return identity;
    }

    /// <summary>The values that an instance's variables hold.</summary>
    /// <exception cref="ArgumentException">An array has another length than the model's.</exception>
    public double[] DesignOf(IProblem instance)
    {
        var readings = new Readings();
        instance.Read(readings);
        var rest = readings.Values;
        var design = new double[Model.Axes.Length];
        var slot = 0;
        foreach (var variable in Model.Variables)
        {
            if (variable.IsArray && rest[0] != variable.Length)
            {
                throw new ArgumentException($"{variable.Label.Name} has {rest[0]} elements; it must have {variable.Length}.");
            }

            rest = rest[(variable.IsArray ? 1 : 0)..];
            rest[..variable.Length].CopyTo(design.AsSpan(slot));
            rest = rest[variable.Length..];
            slot += variable.Length;
        }

        return design;
    }
}
