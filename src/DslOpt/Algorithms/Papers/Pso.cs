using System.Runtime.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>A particle swarm with one global best (Kennedy and Eberhart), by default with the constriction of Clerc and Kennedy.</summary>
public sealed record Pso : Algorithm
{
    /// <summary>A swarm that never settles, fitted to the PSO column of the MTV-WOA paper, which gives no settings.</summary>
    public static Pso Published => new() { PopulationSize = 100, Inertia = 1, Cognitive = 2, Social = 2, SpeedLimit = 0.3 };

    /// <inheritdoc/>
    public override string Name => "pso";

    /// <summary>The number of particles, at least 2.</summary>
    public int PopulationSize { get; init; } = 40;

    /// <summary>The share of its velocity that a particle keeps (w), from 0 to 2.</summary>
    public double Inertia { get; init; } = 0.7298;

    /// <summary>The pull of a particle's own best (c1), from 0 to 4.</summary>
    public double Cognitive { get; init; } = 1.49618;

    /// <summary>The pull of the swarm's best (c2), from 0 to 4.</summary>
    public double Social { get; init; } = 1.49618;

    /// <summary>The longest step, as a share of each variable's range: above 0 and at most 1.</summary>
    public double SpeedLimit { get; init; } = 0.5;

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize, 2);
        Settings.Require(nameof(Inertia), Inertia, 0, 2);
        Settings.Require(nameof(Cognitive), Cognitive, 0, 4);
        Settings.Require(nameof(Social), Social, 0, 4);
        Settings.RequirePositive(nameof(SpeedLimit), SpeedLimit, 1);
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        for (var swarm = new Swarm(this, search); search.IsRunning;)
        {
            swarm.Step();
        }
    }

    internal sealed class Swarm
    {
        private readonly Pso settings;
        private readonly Search search;
        private readonly Population velocities;
        private readonly Population limit;
        private readonly UniformPairs draws;
        private readonly int[] winners;
        private Population positions;
        private Population moved;

        public Swarm(Pso settings, Search search)
        {
            (this.settings, this.search) = (settings, search);
            var size = settings.PopulationSize;
            (Bests, positions, moved, velocities) = (
                search.Start(size),
                search.CreatePopulation(size),
                search.CreatePopulation(size),
                search.CreatePopulation(size));
            (limit, draws, winners) = (search.CreatePopulation(1), new(search.Random, size * Bests.Blocks), new int[size]);
            for (var i = 0; i < size; i++)
            {
                positions.Set(i, Bests, i);
            }

            search.Widths(settings.SpeedLimit).CopyTo(limit[0]);
        }

        /// <summary>Each particle's best position.</summary>
        public Population Bests { get; }

        public void Step()
        {
            Move();
            search.Evaluate(moved, positions);
            (positions, moved) = (moved, positions);
            foreach (var i in search.Winners(positions, Bests, winners))
            {
                Bests.Set(i, positions, i);
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void Move()
        {
            var (pairs, w, c1, c2) = (draws, settings.Inertia, settings.Cognitive, settings.Social);
            pairs.Draw();
            Row leader = Bests.Row(search.IndexOfBest(Bests)), fastest = limit.Row(0);
            nint blocks = Bests.Blocks, draw = 0;
            for (var i = 0; i < Bests.Count; i++)
            {
                Row x = positions.Row(i), v = velocities.Row(i), own = Bests.Row(i), next = moved.Row(i);
                for (nint j = 0; j < blocks; j++)
                {
                    var (r1, r2) = pairs[draw++];
                    var velocity = Simd.Clip(
                        (w * v[j]) + (c1 * r1 * (own[j] - x[j])) + (c2 * r2 * (leader[j] - x[j])), -fastest[j], fastest[j]);
                    v[j] = velocity;
                    next[j] = x[j] + velocity;
                }
            }
        }
    }
}
