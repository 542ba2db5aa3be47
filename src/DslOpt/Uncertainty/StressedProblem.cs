using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Uncertainty;

/// <summary>
/// An ordinary problem in the nominal values: the class's objectives and constraints, and then a constraint for each stress.
/// Formulas become one graph, so they keep their derivatives and proofs. A black box is run once for each different point.
/// </summary>
internal sealed class StressedProblem : IProblem
{
    private readonly UncertainModel model;
    private readonly Stress[] stresses;
    private readonly RecordedModel? recorded;

    /// <summary>For a black box, the reading of each stress.</summary>
    private readonly int[] readingOf;
    private double[] values = [];

    /// <param name="assessor">The class.</param>
    /// <param name="known">Its worst points.</param>
    /// <param name="caution">
    /// A multiple of the usual clearance. With 0 the problem is a relaxation, whose bound holds for the true one.
    /// </param>
    public StressedProblem(Assessor assessor, Stresses known, double caution)
    {
        model = assessor.Model;
        stresses = [.. known.All];
        readingOf = Array.ConvertAll(stresses, stress => (model.Demands[stress.Demand] as ProbedDemand)?.Reading ?? -1);
        Design = new double[model.Nominal.Declared.Axes.Length];
        var nominalLines = model.Recorded?.Rows.Select(row => model.LineOf(row)) ?? model.Readings.Select(reading => reading.Line);
        Lines = [.. nominalLines, .. stresses.Select(stress => model.Demands[stress.Demand].Line)];
        ConstraintSpec[] constraints =
        [
            .. Lines[..^stresses.Length].Select(line => Constraint(line, line.Spec.Limits) with { IsRule = line.Spec.IsRule }),
            .. stresses.Select(stress => Constraint(model.Demands[stress.Demand].Line, [Tightened(assessor, stress, caution)])),
        ];
        recorded = model.IsFormulas ? Record(known, constraints) : null;
        Snapshot = new Snapshot(this, Describe(constraints), recorded);
    }

    public Snapshot Snapshot { get; }

    /// <summary>The line of each constraint. Those of the stresses come last.</summary>
    public Line[] Lines { get; }

    public IReadOnlyList<Stress> Stresses => stresses;

    public double[] Design { get; private set; }

    public IProblem ShallowCopy() => (IProblem)MemberwiseClone();

    public void Detach(StateCopier copier) => values = [];

    public void Write(ReadOnlySpan<double> design) => Design = design.ToArray();

    public void Read(Readings design)
    {
        var slot = 0;
        foreach (var variable in Snapshot.Declared.Variables)
        {
            if (variable.IsArray)
            {
                design.AddArray(variable.Label.Name, Design[slot..(slot + variable.Length)]);
            }
            else
            {
                design.Add(Design[slot]);
            }

            slot += variable.Length;
        }
    }

    public void Measure(ReadOnlySpan<double> design, Readings readings)
    {
        foreach (var reading in recorded is null ? Probed() : Computed(recorded))
        {
            readings.Add(reading);
        }
    }

    void IProblem.Describe(ModelBuilder model) => throw new NotSupportedException("Its snapshot holds its description.");

    void IProblem.Identify(IdentityBuilder identity) => throw new NotSupportedException("Journals and workers see the class itself.");

    private Limit Tightened(Assessor assessor, Stress stress, double caution)
    {
        var demand = model.Demands[stress.Demand];
        var clearance = caution * assessor.Clearance(demand) * stress.Drop;
        return new(demand.Limit.Sign, demand.Limit.Value + (demand.Limit.Sign * clearance), demand.Limit.Tolerance);
    }

    private ConstraintSpec Constraint(Line line, Limit[] limits) =>
        new(new Label(line.Name, line.Spec.Label.Unit, null), model.IsFormulas) { Parts = 1, Limits = limits };

    private Model Describe(ConstraintSpec[] constraints)
    {
        var nominal = model.Nominal.Declared;
        var traits = recorded?.TraitsOf(nominal) ?? ModelTraits.Simulated | ModelTraits.Cancellable;
        var objectives = Array.ConvertAll(nominal.Objectives, objective => objective with { IsFormula = model.IsFormulas, Loss = null });
        return new Model(
            traits, nominal.Variables, nominal.Axes, objectives, constraints)
        { Name = nominal.Name, IsRecorded = model.IsFormulas };
    }

    private RecordedModel Record(Stresses known, ConstraintSpec[] constraints)
    {
        var (wide, axes, splicer) = (model.Recorded!, model.Nominal.Declared.Axes, model.Splicer);
        var graph = new GraphBuilder(axes.Length);
        int NominalOf(int slot) => axes[slot].IsFixed ? graph.Constant(axes[slot].Min) : slot;

        int[] nominal = [wide.Fault, .. wide.Objectives, .. wide.Rows.Select(row => row.Holds), .. wide.Rows.Select(row => row.Value)];
        splicer.Copy(splicer.Cone(nominal), graph, NominalOf);
        int[] roots = [.. nominal.Select(splicer.CopyOf), .. stresses.Select(stress => known.Build(stress, graph, NominalOf))];
        var built = graph.Build(roots);
        var firstTruth = 1 + wide.Objectives.Length;
        var firstValue = firstTruth + wide.Rows.Length;
        return new RecordedModel
        {
            Graph = built,
            Fault = roots[0],
            Objectives = roots[1..firstTruth],
            Fidelity = wide.Fidelity,
            Rows =
            [
                .. constraints.Select((constraint, k) =>
                    new RecordedRow(
                        k, -1, roots[firstValue + k], constraint.Limits) { Holds = k < wide.Rows.Length ? roots[firstTruth + k] : -1 }),
            ],
        };
    }

    private IEnumerable<double> Computed(RecordedModel formulas)
    {
        values = values.Length > 0 ? values : new double[formulas.Graph.Nodes.Length];
        formulas.Graph.Evaluate(Design, values);
        var throws = formulas.Fault >= 0 && values[formulas.Fault] != 0;
        var objectives = formulas.Objectives.Select(node => throws ? double.NaN : values[node]);
        return objectives.Concat(formulas.Rows.Select(row => row.ReadingIn(values)));
    }

    /// <summary>Only at the nominal values does an exception end the run. Off them it is a failure of the design.</summary>
    private IEnumerable<double> Probed()
    {
        var nominal = model.Measure(Design);
        nominal.ThrowIfFailed();
        var atStresses = stresses.Select((stress, k) =>
            model.ValuesAt(model.Demands[stress.Demand].Actual(Design, stress.Point))[readingOf[k]]);
        return [.. model.Nominal.ObjectivesIn(nominal), .. model.ValuesAt(Design), .. atStresses];
    }
}
