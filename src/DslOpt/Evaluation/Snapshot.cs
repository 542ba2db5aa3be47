using DslOpt.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>A user's instance as it was when solving started, and the model that it describes.</summary>
internal sealed class Snapshot
{
    private readonly Lazy<ClassRecording> recording;
    private readonly Lazy<bool>? tolerances;

    /// <summary>For the problem of a later goal: what it is made from, and how.</summary>
    private readonly (Snapshot Source, GoalStage Stage)? goal;

    public Snapshot(IProblem design)
    {
        Template = StateCopier.TemplateOf(design, out var noteSharing);
        var builder = new ModelBuilder();
        Template.Describe(builder);
        noteSharing?.Invoke(builder);
        Declared = builder.Build();
        Settings.Require("The number of variables", Declared.Axes.Length, 1);
        RequireAllPrioritiesOrNone();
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

    private Snapshot(Snapshot source, GoalStage stage)
    {
        Template = source.Template;
        Declared = stage.DeclaredOf(source.Declared);
        goal = (source, stage);
        var (model, recorded) = stage.Over(source.Model, source.Recorded);
        recording = new(new ClassRecording(model, recorded));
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
            return Declared.IsAllFormulas && goal is null ? Declared : recording.Value.Model;
        }
    }

    /// <summary>The formulas as a graph, or null if the class offers none. It is recorded when it is first asked for.</summary>
    public RecordedModel? Recorded => recording.Value.Recorded;

    /// <summary>The same instance with other values allowed. It is recorded anew, since a graph relies on the bounds.</summary>
    public Snapshot With(Axis[] axes) =>
        IsMadeByRuntime ? new(Template, Declared.With(axes), Recorded)
        : goal is var (source, stage) ? source.With(axes).For(stage)
        : new(this, axes);

    /// <summary>The same instance as the problem of a later goal.</summary>
    public Snapshot For(GoalStage stage) => new(this, stage);

    /// <summary>The same with a model of its own, whose weights may be changed.</summary>
    public Snapshot Twin() => With(Declared.Axes);

    /// <summary>Brings the class's own readings into the layout of <see cref="Model"/>.</summary>
    public void Align(Measurement measurement)
    {
        if (goal is var (source, stage) && measurement.HasReadings)
        {
            if (Model.IsRecorded)
            {
                source.recording.Value.Align(measurement);
            }

            stage.Append(measurement.Readings);
        }
        else if (!Declared.IsAllFormulas && measurement.HasReadings)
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

    private void RequireAllPrioritiesOrNone()
    {
        if (Array.Find(Declared.Objectives, objective => objective.Priority is null) is { } lacking
            && Array.Find(Declared.Objectives, objective => objective.Priority is not null) is { } having)
        {
            throw new ArgumentException(
                $"{having.Label.Name} has a Priority and {lacking.Label.Name} has none. Give each objective one; the lowest comes first.");
        }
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
