namespace DslOpt.Algorithms;

/// <summary>
/// Tunay, "A New Design of Metaheuristic Search Called Improved Monkey Algorithm Based on Random Perturbation for Optimization
/// Problems". Its two added steps multiply coordinates, so they grow fine only near the origin.
/// </summary>
public sealed record MaPlus : Ma
{
    // A round whose tries all leave the box costs nothing, so the budget alone would not bound the rounds.
    private const int MostTries = 10_000;

    /// <inheritdoc cref="Ma.Published"/>
    public static new MaPlus Published => (MaPlus)WithTableSettings(new MaPlus { CoordinateTries = 5, VectorTries = 100 });

    /// <inheritdoc/>
    public override string Name => "ma-plus";

    /// <summary>The tries at scaling one coordinate (tolX), from 0 to 10,000.</summary>
    public int CoordinateTries { get; init; } = 2;

    /// <summary>The standard deviation of that factor (p1), above 0.</summary>
    public double CoordinateSpread { get; init; } = 0.5;

    /// <summary>The tries at scaling every coordinate (n), from 0 to 10,000.</summary>
    public int VectorTries { get; init; } = 2;

    /// <summary>How far those factors are from 1 at most (p2), above 0.</summary>
    public double VectorSpread { get; init; } = 0.2;

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        base.Validate();
        Settings.Require(nameof(CoordinateTries), CoordinateTries, 0, MostTries);
        Settings.RequirePositive(nameof(CoordinateSpread), CoordinateSpread);
        Settings.Require(nameof(VectorTries), VectorTries, 0, MostTries);
        Settings.RequirePositive(nameof(VectorSpread), VectorSpread);
    }

    private protected override void Perturb(Search search, Troop troop)
    {
        for (var round = 0; round < CoordinateTries + VectorTries && search.IsRunning; round++)
        {
            for (var i = 0; i < troop.Monkeys.Count; i++)
            {
                var y = troop.Moves.Add(i);
                if (round < CoordinateTries)
                {
                    y[search.Random.Next(y.Length)] *= 1 + (CoordinateSpread * search.Random.NextNormal());
                }
                else
                {
                    var direction = troop.DrawDirection();
                    for (var j = 0; j < y.Length; j++)
                    {
                        y[j] *= 1 + (VectorSpread * direction[j]);
                    }
                }

                if (!search.Contains(y))
                {
                    troop.Moves.RemoveLast();
                }
            }

            troop.Moves.Improve();
        }
    }
}
