namespace DslOpt.Local;

/// <summary>Where local searches begin: the user's designs, the best of a survey, and random points.</summary>
internal sealed class StartPoints(LocalProblem problem)
{
    /// <summary>A survey has a few points more than variables, which is enough for quartiles.</summary>
    private const int SparePoints = 6, MostPoints = 40;

    private readonly Algorithms.Search search = problem.Search;
    private readonly Spreads spreads = problem.Spreads;
    private Sample? own;

    private int SurveySize => Math.Min(MostPoints, SparePoints + search.Dimension);

    public Sample Random()
    {
        var sample = new Sample(new double[search.Dimension]);
        search.Box.Draw(sample.Point, search.Random);
        problem.Magnitudes.Spread(sample.Point, search.Random);
        if (problem.Methods.Squares is not null)
        {
            Guesses.Vary(search.Model, own?.Point, sample.Point, search.Random);
        }

        return sample;
    }

    public List<Sample> Random(int count)
    {
        var samples = new List<Sample>(count);
        while (samples.Count < count)
        {
            samples.Add(Random());
        }

        return samples;
    }

    /// <summary>Evaluates the instance's own values and a few random points, more if none is finite.</summary>
    /// <returns>False if the run ended first.</returns>
    public bool Survey()
    {
        if (spreads.Points.Count > 0)
        {
            return search.IsRunning;
        }

        for (var samples = FirstSurvey(); Evaluate(samples); samples = Random(SurveySize))
        {
            spreads.Learn(samples);
            if (spreads.Points.Count > 0)
            {
                search.Ledger.Best.Distrust(spreads.CostScale);
                return true;
            }
        }

        return false;
    }

    /// <summary>Surveys half a unit around a point, for a problem that is zoomed to it.</summary>
    public IEnumerable<Work> SurveyAround(Sample point)
    {
        var samples = new List<Sample>();
        var step = new double[problem.Reals.Length];
        while (samples.Count < SurveySize)
        {
            for (var k = 0; k < step.Length; k++)
            {
                step[k] = search.Random.NextDouble(-0.5, 0.5);
            }

            samples.Add(problem.Box.Move(point, 1, step));
        }

        yield return new Samples(samples);
        spreads.Learn([point, .. samples]);
    }

    /// <summary>
    /// The start designs, the instance's own values and the best surveyed point. With <paramref name="onlyOneKind"/>, only the
    /// first of these kinds that there is.
    /// </summary>
    public List<Sample> First(bool onlyOneKind)
    {
        var given = search.TakeStarts();
        var points = new List<Sample>();
        for (var i = 0; i < given?.Count; i++)
        {
            points.Add(new Sample(given[i].ToArray()));
        }

        if (own is { IsFinite: true } && (points.Count == 0 || !onlyOneKind))
        {
            points.Add(own);
        }

        if (points.Count == 0 || (!onlyOneKind && spreads.Points[0] != own))
        {
            points.Add(spreads.Points[0]);
        }

        return points;
    }

    private List<Sample> FirstSurvey()
    {
        own = FixedStarts.Own(search.Evaluator.Snapshot);
        if (problem.Methods.SuitsInteriorAlone || problem.Methods.SuitsAsymptotes)
        {
            return [own ?? FixedStarts.Centre(search.Model)];
        }

        // Of many variables, a random point has some that are far off, and one is enough to fail a constraint.
        var samples = Random(SurveySize);
        samples.InsertRange(0, search.Dimension > MostPoints ? [FixedStarts.Centre(search.Model)] : []);
        samples.InsertRange(0, own is null ? [] : [own]);
        return samples;
    }

    /// <returns>False if the run ended first.</returns>
    private bool Evaluate(List<Sample> samples)
    {
        samples.ForEach(sample => sample.Readings = search.Model.IsAllFormulas ? null : []);
        if (!problem.Lockstep.Run(new Samples(samples.FindAll(sample => !problem.Lockstep.Recall(sample)))))
        {
            return false;
        }

        if (!samples.Exists(sample => sample.IsFinite) && problem.IntoDomain(samples[0]) is { } inside && problem.Lockstep.Run(inside))
        {
            samples.Add(inside);
        }

        return true;
    }
}
