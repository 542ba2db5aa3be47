using DslOpt.Evaluation;

namespace DslOpt.Storage;

/// <summary>The table <c>models</c>: what the stored values were computed with.</summary>
internal sealed class StoredModels(SqliteJournal journal, JournalFile file)
{
    private readonly Dictionary<string, ModelIdentity> accepted = [];

    /// <summary>Refuses a model that differs from the stored one, unless the user vouches for it.</summary>
    /// <param name="owner">What the model is stored for: the evaluations, or one problem's runs.</param>
    /// <param name="problem">The model as it is now.</param>
    /// <returns>Whether a model was stored.</returns>
    public bool Check(string owner, Problem problem) => Check(owner, problem.Name, ModelIdentity.Of(problem.Snapshot));

    /// <summary>The same for a model of that name with those facts.</summary>
    public bool Check(string owner, string name, ModelIdentity current)
    {
        var stored = Read(owner);
        var changes = stored is null ? null : current.DifferencesFrom(stored, "in the journal");
        if (changes is not null && !(journal.ReuseChangedModel && current.HasLayoutOf(stored!)))
        {
            var cure = current.HasLayoutOf(stored!)
                ? "Start a new file, or set ReuseChangedModel if the stored values still hold."
                : "The stored values belong to other variables, objectives or constraints and cannot be reused. Start a new file.";
            throw new JournalException($"{name} is not the model that the journal {file.Path} was written with: {changes}. {cure}");
        }

        if (stored is null || changes is not null || stored.IsOlderThan(current))
        {
            accepted[owner] = current;
        }

        return stored is not null;
    }

    /// <summary>Stores the models that a check found new or changed.</summary>
    public void Save()
    {
        file.Execute("CREATE TABLE IF NOT EXISTS models (owner TEXT NOT NULL, fact TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (owner, "
            + "fact)) WITHOUT ROWID");

        // Otherwise a text that is replaced would stay in the file's free space.
        file.Execute("PRAGMA secure_delete = ON");
        RestateOldFacts();
        foreach (var (owner, identity) in accepted)
        {
            file.Execute("DELETE FROM models WHERE owner = ?1", owner);
            foreach (var (fact, value) in identity.Facts)
            {
                file.Execute("INSERT INTO models VALUES (?1, ?2, ?3)", owner, fact, value);
            }
        }
    }

    /// <summary>Earlier releases stored texts readably. Those of every model in the file go, whichever this run is for.</summary>
    private void RestateOldFacts()
    {
        var facts = new List<(string Name, string Value)>();
        using (var command = file.Command("SELECT DISTINCT fact, value FROM models"))
        using (var rows = command.ExecuteReader())
        {
            while (rows.Read())
            {
                facts.Add((rows.GetString(0), rows.GetString(1)));
            }
        }

        foreach (var (name, value) in facts.Where(fact => ModelIdentity.Restated(fact.Name, fact.Value) != fact.Value))
        {
            file.Execute("UPDATE models SET value = ?3 WHERE fact = ?1 AND value = ?2", name, value, ModelIdentity.Restated(name, value));
        }
    }

    private ModelIdentity? Read(string owner)
    {
        if (!file.HasTable("models"))
        {
            return null;
        }

        var facts = new Dictionary<string, string>();
        using var command = file.Command("SELECT fact, value FROM models WHERE owner = ?1", owner);
        using var rows = command.ExecuteReader();
        while (rows.Read())
        {
            facts[rows.GetString(0)] = ModelIdentity.Restated(rows.GetString(0), rows.GetString(1));
        }

        return facts.Count == 0 ? null : new(facts);
    }
}
