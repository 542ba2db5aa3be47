namespace DslOpt.Local;

// The exact penalty, and the search for a step that lowers it.
internal sealed partial class SqpDescent
{
    /// <summary>Even a constraint without a multiplier costs this share of the cost's slope, so that no step tramples it.</summary>
    private const double LeastPenalty = 0.01;

    /// <summary>The penalties stay this far above the multipliers, so that the merit's minimum is the problem's.</summary>
    private const double PenaltyMargin = 1.5;

    private const int LineSearchTrials = 12;

    /// <summary>Of the last line search, and so likely of the next.</summary>
    private bool wasFirstTrialTaken;

    /// <summary>Raises the penalties above the multipliers (after Powell), so that the step lowers the merit.</summary>
    /// <returns>The merit's slope along the step.</returns>
    private double PrepareLineSearch()
    {
        var slope = Dense.Dot(slopes.Gradient, step);
        var steepness = Dense.Norm(slopes.Gradient);
        for (var i = 0; i < m; i++)
        {
            var needed = IsModelled(i) ? Math.Max(PenaltyMargin * multipliers[i], LeastPenalty * steepness / program.Norms[i]) : 0;
            penalties[i] = Math.Max(needed, (penalties[i] + needed) / 2);
            slope -= penalties[i] * Math.Max(0, aims[i] - End.Margins[i]);
        }

        return slope;
    }

    private IEnumerable<Work> LineSearch(double slope)
    {
        var length = 1.0;
        for (var trials = 0; trials < LineSearchTrials && length * Dense.MaxAbs(step) > 1e-16; trials++)
        {
            var trial = problem.Box.Move(End, length, step);
            yield return trials == 0 && wasFirstTrialTaken ? differentiator.WithProbes(trial, End.Cost) : trial;
            var rise = MeritChange(trial);
            wasFirstTrialTaken = trials == 0 && rise <= SufficientGain * slope;
            if (rise > SufficientGain * length * slope && trials == 0 && Correct(trial))
            {
                trial = problem.Box.Move(End, 1, program.Solution);
                yield return trial;
                var corrected = MeritChange(trial);
                rise = corrected <= SufficientGain * slope ? corrected : rise;
            }

            if (rise <= SufficientGain * length * slope)
            {
                (accepted, acceptedLength) = (trial, length);
                yield break;
            }

            if (-slope <= problem.NoiseIn(End.Cost))
            {
                HasConverged = true;
                yield break;
            }

            length = Backtrack(length, slope, rise);
        }
    }

    private double MeritChange(Sample trial)
    {
        var rise = trial.Cost - End.Cost;
        for (var i = 0; i < m && trial.IsFinite; i++)
        {
            // A constraint without a slope cannot be won back, so a step may not break it.
            if (program.Norms[i] == 0 && trial.Margins[i] < 0 && End.Margins[i] >= 0)
            {
                return double.PositiveInfinity;
            }

            rise += penalties[i] * (Math.Max(0, aims[i] - trial.Margins[i]) - Math.Max(0, aims[i] - End.Margins[i]));
        }

        return rise;
    }

    /// <summary>Solves the model again with the constraints' curvature along the step, which a full step on a curved limit needs.</summary>
    private bool Correct(Sample trial)
    {
        if (!trial.IsFinite || trial.IsFeasible)
        {
            return false;
        }

        for (var i = 0; i < m; i++)
        {
            if (IsModelled(i))
            {
                program.Floors[i] = aims[i] - trial.Margins[i] + Dense.Dot(slopes.Row(i), step);
            }
        }

        return program.Solve(slopes.Gradient, slopes.Jacobian);
    }
}
