namespace DslOpt.Simplex;

/// <summary>A linear program that is changed a little and solved again, as a relaxation is.</summary>
internal interface ILinearSolver
{
    double[] Lower { get; }

    double[] Upper { get; }

    List<LinearRow> Rows { get; }

    /// <summary>Where the last solve ended.</summary>
    double[] Point { get; }

    /// <summary>Whether that meets every row.</summary>
    bool IsSolved { get; }

    /// <summary>That of the last solve. Nothing else of a solver is believed.</summary>
    Certificate Certificate { get; }

    /// <summary>The work done, in steps of about a nanosecond.</summary>
    long Steps { get; }

    /// <summary>Takes note of changed bounds, rows and sides.</summary>
    void Refresh();

    /// <summary>Adds a row, which needs no <see cref="Refresh"/>.</summary>
    void Add(LinearRow row);

    /// <param name="row">What to minimise, or null for any point that meets the rows.</param>
    /// <param name="precision">How much of the bound may be given up to break ties.</param>
    void Aim(LinearRow? row, double precision);

    /// <summary>A safe lower bound on the cost, which is infinite if no point meets the rows.</summary>
    /// <param name="enough">It may stop at a bound above this.</param>
    /// <param name="mostSteps">It stops after about this much work.</param>
    double Solve(double enough, long mostSteps);

    Basis Save();

    /// <summary>Starts from a basis, or from none. <see cref="Aim"/> must follow.</summary>
    void Restore(Basis? basis);
}
