using DslOpt.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>A user's instance as it was when solving started, and the model that it describes.</summary>
internal sealed class Snapshot
{
    private readonly Lazy<bool>? tolerances;

    /// <summary>For the problem of a later goal: what it is made from, and how.</summary>
    private readonly (Snapshot Source, GoalStage Stage)? goal;
    private ClassRecording? recording;
    private object? recordingLock;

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
        tolerances = DefaultTolerances.AreNeeded(Declared.Constraints) ? new(FitTolerances) : null;
    }

    /// <summary>A problem that the runtime made itself.</summary>
    public Snapshot(IProblem template, Model model, RecordedModel? recorded)
    {
        Template = template;
        Declared = model;
        recording = new ClassRecording(model, recorded);
        IsMadeByRuntime = true;
    }

    private Snapshot(Snapshot source, Axis[] axes, IReadOnlyCollection<UnreadMember> misread)
    {
        IsUnread = source.IsUnread;
        Misread = misread;
        Template = source.Template;
        Declared = source.Declared.With(axes);
        tolerances = source.tolerances is { IsValueCreated: false } ? new(FitTolerances) : null;
    }

    private Snapshot(Snapshot source, GoalStage stage)
    {
        Template = source.Template;
        Declared = stage.DeclaredOf(source.Declared);
        goal = (source, stage);
        var (model, recorded) = stage.Over(source.Model, source.Recorded);
        recording = new ClassRecording(model, recorded);
        Misread = source.Misread;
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
            // A Lazy would keep the exception of a recording that is given up.
            _ = tolerances is null ? null : Recording;
            _ = tolerances?.Value;
            return IsCompiled && goal is null ? Declared : Recording.Model;
        }
    }

    /// <summary>The class as the user stated it, which is what journals and workers know.</summary>
    public Snapshot Original => goal?.Source ?? this;

    /// <summary>The members that gave other values than their formulas in an earlier attempt.</summary>
    public IReadOnlyCollection<UnreadMember> Misread { get; } = [];

    /// <summary>Those, or else the ones that differed when the graph was first checked.</summary>
    public List<UnreadMember> Misreadings => (IsCompiled ? recording : Recording)?.Misread ?? [];

    /// <summary>There was no time to read its code.</summary>
    public bool IsUnread { get; private init; }

    /// <summary>The generator's formulas cover the whole class, and nothing speaks against them.</summary>
    public bool IsCompiled => Declared.IsAllFormulas && Misread.Count == 0;

    /// <summary>The formulas as a graph, or null if the class offers none. It is recorded when it is first asked for.</summary>
    public RecordedModel? Recorded => Recording.Recorded;

    /// <summary>One that is given up for want of time is not kept, so the next call starts it again.</summary>
    private ClassRecording Recording => LazyInitializer.EnsureInitialized(ref recording, ref recordingLock, () => new ClassRecording(this));

    /// <summary>The same instance with other values allowed. It is recorded anew, since a graph relies on the bounds.</summary>
    public Snapshot With(Axis[] axes) =>
        IsMadeByRuntime ? new(Template, Declared.With(axes), Recorded)
        : goal is var (source, stage) ? source.With(axes).For(stage)
        : new(this, axes, Misread);

    /// <summary>The objectives of <see cref="Model"/>, from the class's own readings.</summary>
    public double[] ObjectivesIn(Measurement own) => own.Readings.Values[..Declared.Objectives.Length] is var objectives && goal is null
        ? objectives.ToArray()
        : goal!.Value.Stage.WithAim(own.Design, objectives);

    /// <summary>The same instance as the problem of a later goal.</summary>
    public Snapshot For(GoalStage stage) => new(this, stage);

    /// <summary>Itself once its code is read or, if that is due to be given up first, the same class as a black box.</summary>
    public Snapshot ReadUnless(Func<bool> isDue) =>
        Interruption.Run(isDue, () => _ = Model) ? this : new(this, Declared.Axes, Misread) { IsUnread = true };

    /// <summary>The same with more members as black boxes.</summary>
    public Snapshot Distrusting(IEnumerable<UnreadMember> members) => new(this, Declared.Axes, [.. Misread, .. members]);

    /// <summary>The same with a model of its own, whose weights may be changed.</summary>
    public Snapshot Twin() => With(Declared.Axes);

    /// <summary>Brings the class's own readings into the layout of <see cref="Model"/>.</summary>
    public void Align(Measurement measurement) => Align(measurement, verifies: false);

    /// <summary>The same, having compared them with the graph if there is one yet.</summary>
    /// <exception cref="MisreadException">They differ. It tells what the run of <paramref name="ledger"/> had reached.</exception>
    public void Verify(Measurement measurement, Ledger? ledger = null)
    {
        try
        {
            Align(measurement, verifies: true);
        }
        catch (MisreadException misread) when (ledger is not null)
        {
            misread.Evaluations = ledger.Evaluations;
            misread.Best = ledger.Best.Exists ? [.. ledger.Best.Measurement.Design] : null;
            throw;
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
    public double[] DesignOf(IProblem instance) => InstanceDesign.Of(instance, Declared, isTemplate: ReferenceEquals(instance, Template));

    private void Align(Measurement measurement, bool verifies)
    {
        if (!measurement.HasReadings)
        {
            return;
        }

        var own = Original;
        var addsMargins = goal is null ? !IsCompiled : Model.IsRecorded;
        (addsMargins ? own.Recording : own.recording)?.Align(measurement, verifies, addsMargins);
        goal?.Stage.Append(measurement);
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
