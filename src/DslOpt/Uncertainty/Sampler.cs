using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Uncertainty;

/// <summary>
/// Draws the scatter of one design and counts the failures. A constraint must hold across the tolerances too, so each sample is
/// evaluated with them at the worst points of the tightest demands.
/// </summary>
internal sealed class Sampler
{
    private const int MostTolerancePoints = 8;

    /// <summary>Samples that are drawn at a time: few enough for the cache, and enough to keep a black box's threads busy.</summary>
    private const int Chunk = 256;

    private readonly UncertainModel model;
    private readonly double[] design;
    private readonly Variation[] scatters;
    private readonly List<double[]> bases;
    private readonly LineLimit[] limits;
    private readonly Tally tally;

    /// <summary>For each scatter, its offset in each sample of the chunk.</summary>
    private readonly double[][] offsets;

    public Sampler(UncertainModel model, Standing standing, double allowedRate)
    {
        this.model = model;
        design = standing.Design;
        scatters = Array.FindAll(model.Variations, variation => variation.IsScatter);
        offsets = Array.ConvertAll(scatters, _ => new double[Chunk]);
        tally = new Tally(model.Lines.Count, allowedRate);
        limits = [.. model.Readings.SelectMany((reading, place) =>
            reading.Line.Spec.Limits.Where(_ => !reading.Line.Spec.KeepsGoal)
                .Select(limit => new LineLimit(place, reading.Line.Number, limit)))];
        var tightestFirst = model.Demands.Zip(standing.Worst).Where(pair => pair.Second.Drop > 0)
            .OrderBy(pair => pair.Second.Margin / pair.Second.Drop);
        var points = tightestFirst.Select(pair => AtTolerances(pair.First, pair.Second.Point));
        bases = [.. points.DefaultIfEmpty(design).Distinct(DesignCache.DesignComparer.Instance).Take(MostTolerancePoints)];
    }

    /// <returns>Null if the budget or the time allowed no sample.</returns>
    public Tally? Run(long count, RandomSource random)
    {
        count = model.IsFormulas ? count : Math.Min(count, model.Probe.Remaining / bases.Count);
        using var crew = new Crew(model.IsFormulas ? 1 : model.Probe.Threads);
        var lanes = model.IsFormulas ? new Lanes(this) : null;
        for (var isRunning = true; isRunning && tally.Count < count;)
        {
            var size = (int)Math.Min(Chunk, count - tally.Count);
            Draw(random);
            lanes?.Run(size);
            isRunning = lanes is null ? RunBlackBox(crew, size) : !Interruption.IsDue;
        }

        return tally.Count > 0 ? tally : null;
    }

    private double[] AtTolerances(Demand demand, double[] point)
    {
        double[] actual = [.. design];
        foreach (var (input, coordinate) in demand.Inputs.Zip(point).Where(pair => !pair.First.IsScatter))
        {
            actual[input.Slot] += input.Offset(design[input.Slot], coordinate);
        }

        return actual;
    }

    [MethodImpl(Jit.Kernel)]
    private void Draw(RandomSource random)
    {
        for (var k = 0; k < scatters.Length; k++)
        {
            var (scatter, drawn) = (scatters[k], offsets[k]);
            var nominal = design[scatter.Slot];
            var size = scatter.SizeAt(nominal);
            if (scatter.Distribution == Distribution.Normal)
            {
                Ziggurat.Fill(random, drawn, size);
                continue;
            }

            for (var i = 0; i < drawn.Length; i++)
            {
                drawn[i] = scatter.Distribution == Distribution.Uniform
                    ? size * random.NextDouble(-Variation.UniformReach, Variation.UniformReach)
                    : scatter.Offset(nominal, random.NextNormal());
            }
        }
    }

    private double[] Actual(double[] start, int sample)
    {
        double[] actual = [.. start];
        for (var k = 0; k < scatters.Length; k++)
        {
            actual[scatters[k].Slot] += offsets[k][sample];
        }

        return actual;
    }

    /// <returns>False once the run is interrupted.</returns>
    private bool RunBlackBox(Crew crew, int size)
    {
        var measured = new Measurement[]?[size];
        crew.ForEach(size, (_, sample) =>
        {
            try
            {
                measured[sample] = [.. bases.Select(start => model.Probe.MeasureOnce(Actual(start, sample)))];
            }
            catch (OperationCanceledException)
            {
                measured[sample] = null;
            }
        });
        model.Probe.Settle();
        for (var sample = 0; sample < size && measured[sample] is { } measurements; sample++)
        {
            Count(measurements, sample);
        }

        return Array.TrueForAll(measured, sample => sample is not null);
    }

    private void Count(IEnumerable<Measurement> measurements, int sample)
    {
        double[] margins = [.. model.Lines.Select(_ => double.PositiveInfinity)];
        foreach (var measurement in measurements)
        {
            tally.Thrown ??= measurement.Failure;
            var values = model.ValuesOf(measurement);
            foreach (var (reading, line, limit) in limits)
            {
                margins[line] = Math.Min(margins[line], limit.Margin(values[reading]));
            }
        }

        Count(margins, sample);
    }

    private void Count(double[] margins, int sample)
    {
        tally.Add(margins);
        for (var line = 0; line < margins.Length; line++)
        {
            if (margins[line] < 0 && tally.Failures[line] <= Blame.Enough)
            {
                AddBlame(line, sample);
            }
        }
    }

    private void AddBlame(int line, int sample)
    {
        if (tally.Blames.Count < Tally.MostKeptLines && !tally.Blames.ContainsKey(line))
        {
            tally.Blames[line] = new Blame(scatters);
        }

        tally.Blames.GetValueOrDefault(line)?.Add(k => scatters[k].CoordinateOf(design[scatters[k].Slot], offsets[k][sample]), tally.Count);
    }

    private readonly record struct LineLimit(int Reading, int Line, Limit Limit);

    /// <summary>Four samples at a time, through the compiled or the recorded formulas.</summary>
    private sealed class Lanes
    {
        private readonly Sampler sampler;
        private readonly IProblem formulas;
        private readonly RecordedLanes? recorded;
        private readonly Vector256<double>[][] designs;
        private readonly Vector256<double>[] readings;
        private readonly Vector256<double>[] slack;
        private readonly Vector256<double>[] margins;
        private readonly double[] ofSample;
        private readonly int firstReading;

        public Lanes(Sampler sampler)
        {
            var wide = sampler.model.Wide;
            this.sampler = sampler;
            formulas = wide.Template;
            recorded = wide.Model.IsRecorded ? new RecordedLanes(wide.Recorded!) : null;
            designs = [.. sampler.bases.Select(start => Array.ConvertAll(start, Vector256.Create))];
            readings = new Vector256<double>[wide.Model.FormulaReadings];
            slack = new Vector256<double>[readings.Length];
            margins = new Vector256<double>[sampler.model.Lines.Count];
            ofSample = new double[margins.Length];
            firstReading = wide.Model.Objectives.Length;
        }

        [MethodImpl(Jit.Kernel)]
        public void Run(int size)
        {
            var tally = sampler.tally;
            for (var first = 0; first < size; first += Simd.Width)
            {
                var isPlain = first + Simd.Width <= size && !tally.KeepsMore;
                for (var start = 0; isPlain && start < designs.Length; start++)
                {
                    isPlain = (Measure(start, first) | AnyFails()).ExtractMostSignificantBits() == 0;
                }

                if (isPlain)
                {
                    tally.Count += Simd.Width;
                }
                else
                {
                    CountEach(first, Math.Min(Simd.Width, size - first));
                }
            }
        }

        /// <returns>The lanes that only the class's own members can decide.</returns>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Vector256<double> Measure(int start, int first)
        {
            var (actual, values, scatters) = (designs[start], sampler.bases[start], sampler.scatters);
            for (var k = 0; k < scatters.Length; k++)
            {
                var slot = scatters[k].Slot;
                actual[slot] = Vector256.Create(values[slot]) + Simd.Load(sampler.offsets[k], first);
            }

            return recorded is null ? formulas.MeasureLanes(actual, readings, slack) : recorded.Measure(actual, readings, slack);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Vector256<double> MarginOf(in LineLimit limit) =>
            (limit.Limit.Sign * (readings[firstReading + limit.Reading] - Vector256.Create(limit.Limit.Value)))
            + Vector256.Create(limit.Limit.Tolerance);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Vector256<double> AnyFails()
        {
            var holds = Vector256<double>.AllBitsSet;
            foreach (ref readonly var limit in sampler.limits.AsSpan())
            {
                holds &= Vector256.GreaterThanOrEqual(MarginOf(limit), Vector256<double>.Zero);
            }

            return ~holds;
        }

        [MethodImpl(Jit.Kernel)]
        private void CountEach(int first, int count)
        {
            Array.Fill(margins, Vector256.Create(double.PositiveInfinity));
            var undecided = Vector256<double>.Zero;
            for (var start = 0; start < designs.Length; start++)
            {
                undecided |= Measure(start, first);
                foreach (ref readonly var limit in sampler.limits.AsSpan())
                {
                    margins[limit.Line] = Simd.Min(margins[limit.Line], MarginOf(limit));
                }
            }

            var byLane = MemoryMarshal.Cast<Vector256<double>, double>(margins.AsSpan());
            for (var lane = 0; lane < count; lane++)
            {
                if (undecided.AsInt64()[lane] != 0)
                {
                    CountByOwnMembers(first + lane);
                    continue;
                }

                for (var line = 0; line < ofSample.Length; line++)
                {
                    var margin = byLane[(line * Simd.Width) + lane];
                    ofSample[line] = double.IsNaN(margin) ? double.NegativeInfinity : margin;
                }

                sampler.Count(ofSample, first + lane);
            }
        }

        private void CountByOwnMembers(int sample) =>
            sampler.Count(sampler.bases.Select(start => sampler.model.Measure(sampler.Actual(start, sample))), sample);
    }
}
