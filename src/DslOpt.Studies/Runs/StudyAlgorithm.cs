namespace DslOpt.Studies;

/// <summary>An algorithm as a study enters it. An <see cref="DslOpt.Algorithm"/> converts to one by itself.</summary>
/// <param name="Algorithm">The method and its settings.</param>
public sealed record StudyAlgorithm(Algorithm Algorithm)
{
    /// <summary>The name in tables; at first the algorithm's own.</summary>
    public string Name { get; init; } = (Algorithm ?? throw new ArgumentNullException(nameof(Algorithm))).Name;

    /// <inheritdoc cref="SolveOptions.ConstraintHandling"/>
    public ConstraintHandling? ConstraintHandling { get; init; }

    /// <inheritdoc cref="SolveOptions.BoundsHandling"/>
    public BoundsHandling? BoundsHandling { get; init; }

    /// <summary>The algorithm under its own name.</summary>
    public static implicit operator StudyAlgorithm(Algorithm algorithm) => new(algorithm);
}
