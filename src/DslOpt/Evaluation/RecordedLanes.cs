using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>What <see cref="IProblem.MeasureLanes"/> is to compiled formulas, for a complete recorded graph. One per thread.</summary>
internal sealed class RecordedLanes
{
    private static readonly ConditionalWeakTable<RecordedModel, LaneProgram> Programs = [];

    private readonly RecordedModel recorded;
    private readonly LaneProgram? program;
    private readonly Vector256<double>[] values;
    private readonly Output[] outputs;
    private readonly int fault;

    public RecordedLanes(RecordedModel recorded)
    {
        this.recorded = recorded;
        var nodes = OutputsOf(recorded);
        program = recorded.Graph.HasBlocks ? null : Programs.GetValue(recorded, _ => new LaneProgram(
            recorded.Graph,
            nodes.SelectMany(output => new[] { output.Value, output.Holds, output.Term }).Append(recorded.Fault)));
        int PlaceOf(int node) => node < 0 || program is null ? node : program.RegisterOf(node);

        values = program?.NewRegisters() ?? new Vector256<double>[recorded.Graph.Nodes.Length];
        outputs = Array.ConvertAll(nodes, output => new Output(PlaceOf(output.Value), PlaceOf(output.Holds), PlaceOf(output.Term)));
        fault = PlaceOf(recorded.Fault);
    }

    /// <inheritdoc cref="IProblem.MeasureLanes"/>
    public Vector256<double> Measure(
        ReadOnlySpan<Vector256<double>> designs, Span<Vector256<double>> readings, Span<Vector256<double>> slack)
    {
        if (program is null)
        {
            RunOneByOne(designs);
        }
        else
        {
            program.Run(designs, values);
        }

        for (var i = 0; i < outputs.Length; i++)
        {
            var (value, holds, term) = outputs[i];
            readings[i] = holds < 0 ? values[value] : Lanes.Settle(IsTrue(values[holds]), values[value]);
            if (recorded.RelativeError > 0)
            {
                slack[i] = recorded.RelativeError * (Vector256.Abs(values[value]) + Vector256.Abs(values[term]));
            }
        }

        return fault < 0 ? Vector256<double>.Zero : IsTrue(values[fault]);
    }

    /// <summary>A block takes one design at a time.</summary>
    private void RunOneByOne(ReadOnlySpan<Vector256<double>> designs)
    {
        var (design, own) = (new double[recorded.Graph.Inputs], new double[values.Length]);
        for (var lane = 0; lane < Simd.Width; lane++)
        {
            Interruption.Poll();
            for (var slot = 0; slot < design.Length; slot++)
            {
                design[slot] = designs[slot][lane];
            }

            recorded.Graph.Evaluate(design, own);
            for (var node = 0; node < own.Length; node++)
            {
                values[node] = values[node].WithElement(lane, own[node]);
            }
        }
    }

    private static Vector256<double> IsTrue(Vector256<double> truth) => ~Vector256.Equals(truth, Vector256<double>.Zero);

    private static Output[] OutputsOf(RecordedModel recorded)
    {
        int TermOf(int node) =>
            recorded.RelativeError > 0 && recorded.Graph.Nodes[node] is { Op: Op.Add or Op.Subtract } sum ? sum.A : node;

        return
        [
            .. recorded.Objectives.Select(node => new Output(node, -1, TermOf(node))),
            .. recorded.Rows.Select(row => new Output(row.Value, row.Holds, TermOf(row.Value))),
        ];
    }

    /// <summary>A reading, its truth or -1, and a term of it whose rounding error stays if the terms cancel.</summary>
    private readonly record struct Output(int Value, int Holds, int Term);
}
