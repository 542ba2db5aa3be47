using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>The monkey algorithm (Zhao and Tang), as Tunay describes it. Its somersault draws it to the centre of the box.</summary>
public record Ma : Algorithm
{
    private const int SomersaultDraws = 20;

    /// <summary>The paper's settings, with the counts that it omits fitted to its tables.</summary>
    public static Ma Published => WithTableSettings(new Ma());

    /// <inheritdoc/>
    public override string Name => "ma";

    /// <summary>The number of monkeys (M), at least 2.</summary>
    public int PopulationSize { get; init; } = 50;

    /// <inheritdoc cref="Mla.Iterations"/>
    public int? Iterations { get; init; }

    /// <summary>The length of a climbing step (a), as a share of each variable's range.</summary>
    public double ClimbStep { get; init; } = 0.001;

    /// <summary>How far a monkey looks for a jump (b), as a share of each variable's range.</summary>
    public double Eyesight { get; init; } = 0.05;

    /// <summary>Takes <see cref="ClimbStep"/> and <see cref="Eyesight"/> as plain lengths, as the paper does.</summary>
    public bool AbsoluteSteps { get; init; }

    /// <summary>The steps of one climb (Nc).</summary>
    public int Climbs { get; init; } = 1;

    /// <summary>The most tries for a jump (Nw).</summary>
    public int Jumps { get; init; } = 1;

    /// <summary>Keeps a somersault to a worse place, as the paper does.</summary>
    public bool AlwaysSomersault { get; init; }

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize, 2);
        Settings.Require(nameof(Iterations), Iterations ?? 1, 1);
        Settings.RequirePositive(nameof(ClimbStep), ClimbStep, AbsoluteSteps ? double.MaxValue : 1);
        Settings.RequirePositive(nameof(Eyesight), Eyesight, AbsoluteSteps ? double.MaxValue : 1);
        Settings.Require(nameof(Climbs), Climbs, 0);
        Settings.Require(nameof(Jumps), Jumps, 0);
    }

    /// <inheritdoc/>
    protected internal sealed override void Run(Search search)
    {
        var troop = new Troop(this, search);
        for (long t = 0; search.IsRunning && (Iterations is null || t < Iterations); t++)
        {
            troop.Climb();
            troop.WatchJump();
            troop.Climb();
            troop.Somersault();
            Perturb(search, troop);
        }
    }

    private protected static Ma WithTableSettings(Ma monkeys) =>
        monkeys with { Iterations = 50, Eyesight = 0.5, AbsoluteSteps = true, Climbs = 2, Jumps = 2, AlwaysSomersault = true };

    private protected virtual void Perturb(Search search, Troop troop)
    {
    }

    /// <summary>The monkeys advance in lockstep, so each round is one batch.</summary>
    internal sealed class Troop
    {
        private readonly Ma settings;
        private readonly Search search;
        private readonly double[] steps;
        private readonly double[] sights;
        private readonly double[] pivot;
        private readonly double[] draws;
        private readonly bool[] hasJumped;

        public Troop(Ma settings, Search search)
        {
            (this.settings, this.search) = (settings, search);
            Monkeys = search.Members = search.Start(settings.PopulationSize);
            Moves = new Batch(search, Monkeys, 2 * Monkeys.Count);
            (steps, sights) = (Lengths(settings.ClimbStep), Lengths(settings.Eyesight));
            (pivot, draws, hasJumped) = (new double[search.Dimension], new double[search.Dimension], new bool[Monkeys.Count]);

            double[] Lengths(double length) =>
                settings.AbsoluteSteps ? [.. Enumerable.Repeat(length, search.Dimension)] : search.Widths(length);
        }

        public Population Monkeys { get; }

        /// <summary>Empty between steps.</summary>
        public Batch Moves { get; }

        /// <summary>A uniform number in [−1, 1) for each coordinate.</summary>
        public ReadOnlySpan<double> DrawDirection()
        {
            search.Random.Fill(draws);
            foreach (ref var draw in draws.AsSpan())
            {
                draw = (2 * draw) - 1;
            }

            return draws;
        }

        /// <summary>A step against the pseudo-gradient lands on the better of the two probes, so they are only compared.</summary>
        public void Climb()
        {
            for (var round = 0; round < settings.Climbs && search.IsRunning; round++)
            {
                for (var i = 0; i < Monkeys.Count; i++)
                {
                    var signs = DrawDirection();
                    Span<double> ahead = Moves.Add(i), behind = Moves.Add(i);
                    for (var j = 0; j < ahead.Length; j++)
                    {
                        var step = Math.CopySign(steps[j], signs[j]);
                        (ahead[j], behind[j]) = (ahead[j] + step, behind[j] - step);
                    }
                }

                Moves.Evaluate();
                for (var probe = 0; probe < Moves.Count; probe++)
                {
                    if (search.IsBetter(Moves.Trials.OutcomeOf(probe), Moves.Trials.OutcomeOf(probe ^ 1)))
                    {
                        Moves.AcceptIfBetter(probe);
                    }
                }

                Moves.Clear();
            }
        }

        public void WatchJump()
        {
            Array.Clear(hasJumped);
            for (var round = 0; round < settings.Jumps && search.IsRunning && hasJumped.Contains(false); round++)
            {
                for (var i = 0; i < Monkeys.Count; i++)
                {
                    if (!hasJumped[i])
                    {
                        var direction = DrawDirection();
                        var y = Moves.Add(i);
                        for (var j = 0; j < y.Length; j++)
                        {
                            y[j] += sights[j] * direction[j];
                        }
                    }
                }

                Moves.Evaluate();
                for (var jump = 0; jump < Moves.Count; jump++)
                {
                    hasJumped[Moves.OwnerOf(jump)] = Moves.AcceptIfBetter(jump);
                }

                Moves.Clear();
            }
        }

        /// <summary>Each monkey moves along the line to the troop's mean position, towards it or away.</summary>
        public void Somersault()
        {
            FindPivot();
            for (var i = 0; i < Monkeys.Count; i++)
            {
                Span<double> x = Monkeys[i], y = Moves.Add(i);
                for (var draw = 0; draw == 0 || (draw < SomersaultDraws && !search.Contains(y)); draw++)
                {
                    var s = search.Random.NextDouble(-1, 1);
                    for (var j = 0; j < y.Length; j++)
                    {
                        y[j] = x[j] + (s * (pivot[j] - x[j]));
                    }
                }
            }

            Moves.Evaluate();
            for (var i = 0; i < Monkeys.Count; i++)
            {
                if (settings.AlwaysSomersault || !search.IsBetter(Monkeys.OutcomeOf(i), Moves.Trials.OutcomeOf(i)))
                {
                    Moves.Accept(i);
                }
            }

            Moves.Clear();
        }

        private void FindPivot()
        {
            Array.Clear(pivot);
            for (var i = 0; i < Monkeys.Count; i++)
            {
                var x = Monkeys[i];
                for (var j = 0; j < x.Length; j++)
                {
                    pivot[j] += x[j] / Monkeys.Count;
                }
            }
        }
    }
}
