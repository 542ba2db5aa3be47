using DslOpt.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>A user's instance as it was when solving started, and the model that it describes.</summary>
internal sealed class Snapshot
{
    private readonly Lazy<ClassRecording> recording;
    private readonly Lazy<bool>? tolerances;

    public Snapshot(IProblem design)
    {
        Template = StateCopier.TemplateOf(design, out var noteSharing);
        var builder = new ModelBuilder();
        Template.Describe(builder);
        noteSharing?.Invoke(builder);
        Declared = builder.Build();
        Settings.Require("The number of variables", Declared.Axes.Length, 1);
        ScaleOpenSides();
        recording = new(() => new ClassRecording(this));
        tolerances = DefaultTolerances.AreNeeded(Declared.Constraints) ? new(FitTolerances) : null;
    }

    /// <summary>A problem that the runtime made itself.</summary>
    public Snapshot(IProblem template, Model model, RecordedModel? recorded)
    {
        Template = template;
        Declared = model;
        recording = new(new ClassRecording(model, recorded));
        IsMadeByRuntime = true;
    }

    private Snapshot(Snapshot source, Axis[] axes)
    {
        Template = source.Template;
        Declared = source.Declared.With(axes);
        recording = new(() => new ClassRecording(this));
    }

    /// <summary>Copied for every use and never changed.</summary>
    public IProblem Template { get; }

    /// <summary>Its members are the runtime's, though they may call the user's.</summary>
    public bool IsMadeByRuntime { get; }

    /// <summary>What the class says of itself. Its own readings, the journal and workers follow this layout.</summary>
    public Model Declared { get; }

    /// <summary>What solvers and reports see: <see cref="Declared"/>, with the formulas and the margins that recording adds.</summary>
    public Model Model
    {
        get
        {
            _ = tolerances?.Value;
            return Declared.IsAllFormulas ? Declared : recording.Value.Model;
        }
    }

    /// <summary>The formulas as a graph, or null if the class offers none. It is recorded when it is first asked for.</summary>
    public RecordedModel? Recorded => recording.Value.Recorded;

    /// <summary>The same instance with other values allowed. It is recorded anew, since a graph relies on the bounds.</summary>
    public Snapshot With(Axis[] axes) => new(this, axes);

    /// <summary>The same with a model of its own, whose weights may be changed.</summary>
    public Snapshot Twin() => IsMadeByRuntime ? new(Template, Declared.With(Declared.Axes), Recorded) : With(Declared.Axes);

    /// <summary>Brings the class's own readings into the layout of <see cref="Model"/>.</summary>
    public void Align(Measurement measurement)
    {
        if (!Declared.IsAllFormulas && measurement.HasReadings)
        {
            recording.Value.Align(measurement);
        }
    }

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
        var design = new double[Declared.Axes.Length];
        var slot = 0;
        foreach (var variable in Declared.Variables)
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

    private bool FitTolerances()
    {
        if (Recorded is { } recorded)
        {
            DefaultTolerances.Fit(Declared, recorded);
        }

        return true;
    }

    private void ScaleOpenSides()
    {
        if (Declared.OpenCoordinates.Length == 0)
        {
            return;
        }

        var readings = new Readings();
        Template.Read(readings);
        var (at, slot) = (0, 0);
        foreach (var variable in Declared.Variables)
        {
            // An array that Count will replace gives no hint.
            var length = variable.IsArray ? (int)readings.Values[at++] : 1;
            for (var i = 0; i < length && length == variable.Length; i++)
            {
                Declared.Axes[slot + i].ScaleTo(readings.Values[at + i]);
            }

            at += length;
            slot += variable.Length;
        }
    }
}
