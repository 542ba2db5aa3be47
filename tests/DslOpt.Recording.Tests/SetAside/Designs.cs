using System.Numerics;

namespace DslOpt.Recording.Tests.SetAside;

public readonly struct Vec(double x, double y)
{
    public double X { get; } = x;
    public double Y { get; } = y;
    public double Length => Math.Sqrt((X * X) + (Y * Y));

    public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y);
    public static Vec operator -(Vec a, Vec b) => new(a.X - b.X, a.Y - b.Y);
    public static Vec operator *(double k, Vec a) => new(k * a.X, k * a.Y);
}

[Problem]
public partial class RobotArm
{
    private static readonly double[] Links = [1.0, 0.8, 0.5];

    [Variable(-170, 170, Count = 3)] public double[] Degrees { get; set; }

    [Objective] public double Effort => Degrees.Sum(angle => angle * angle);
    [Constraint] public bool Reaches => (Tip() - new Vec(1.2, 1.3)).Length <= 0.05;

    private Vec Tip()
    {
        Vec tip = default;
        double heading = 0;
        for (var i = 0; i < Links.Length; i++)
        {
            heading += double.DegreesToRadians(Degrees[i]);
            var (sin, cos) = Math.SinCos(heading);
            tip += Links[i] * new Vec(cos, sin);
        }

        return tip;
    }
}

[Problem]
public partial class SpringChain
{
    [Variable(1, 100, Count = 3)] public double[] Stiffness { get; set; }

    public double[] Shift { get; private set; }

    [Objective] public double Mass => Stiffness.Sum();
    [Constraint(AtMost = 1)] public double Tip => Shift[^1];

    [Simulation]
    public void Analyse()
    {
        var n = Stiffness.Length;
        var k = new double[n, n];
        for (var e = 0; e < n; e++)
        {
            k[e, e] += Stiffness[e];
            if (e > 0)
            {
                k[e - 1, e - 1] += Stiffness[e];
                k[e - 1, e] -= Stiffness[e];
                k[e, e - 1] -= Stiffness[e];
            }
        }

        Shift = Gauss(k, [5, 3, 1]);
    }

    private static double[] Gauss(double[,] a, double[] b)
    {
        var n = a.GetLength(0);
        for (var c = 0; c < n; c++)
        {
            var pivot = c;
            for (var r = c + 1; r < n; r++)
            {
                if (Math.Abs(a[r, c]) > Math.Abs(a[pivot, c]))
                {
                    pivot = r;
                }
            }

            if (Math.Abs(a[pivot, c]) < 1e-12)
            {
                throw new InvalidOperationException($"Singular in column {c}.");
            }

            for (var j = 0; j < n; j++)
            {
                (a[c, j], a[pivot, j]) = (a[pivot, j], a[c, j]);
            }

            (b[c], b[pivot]) = (b[pivot], b[c]);
            for (var r = c + 1; r < n; r++)
            {
                var factor = a[r, c] / a[c, c];
                b[r] -= factor * b[c];
                for (var j = c; j < n; j++)
                {
                    a[r, j] -= factor * a[c, j];
                }
            }
        }

        var x = new double[n];
        for (var r = n - 1; r >= 0; r--)
        {
            x[r] = (b[r] - Enumerable.Range(r + 1, n - r - 1).Sum(j => a[r, j] * x[j])) / a[r, r];
        }

        return x;
    }
}

public interface ILayer
{
    double Resistance { get; }
    double Price { get; }
}

public class Foam(double conductivity, double perMetre) : ILayer
{
    [Variable(0, 0.3)] public double Thickness { get; set; }
    public double Resistance => Thickness / conductivity;
    public double Price => perMetre * Thickness * (1 + (4 * Thickness));
}

public class Brick : ILayer
{
    public double Resistance => 0.2;
    public double Price => 45;
}

[Problem]
public partial class InsulatedWall
{
    [Part] public List<Foam> Foams { get; } = [new(0.035, 120), new(0.022, 230)];

    [Objective] public double Cost => Layers().Sum(layer => layer.Price);
    [Constraint(AtMost = 0.18)] public double UValue => 1 / Layers().Sum(layer => layer.Resistance);

    private List<ILayer> Layers() => [new Brick(), .. Foams];
}

[Problem]
public partial class PidTuning
{
    [Variable(0, 8)] public double Kp { get; set; }
    [Variable(0, 5)] public double Ki { get; set; }

    [Objective]
    public double Error()
    {
        var controller = new Controller(Kp, Ki);
        var delay = new Queue<double>(Enumerable.Repeat(0.0, 5));
        double y = 0, total = 0;
        for (var t = 0; t < 100; t++)
        {
            delay.Enqueue(controller.Step(1 - y, 0.1));
            y += 0.1 * (delay.Dequeue() - y) / 2;
            total += 0.1 * (1 - y) * (1 - y);
        }

        return total;
    }

    private sealed class Controller
    {
        private readonly double kp, ki;
        private double integral;

        public Controller(double kp, double ki)
        {
            this.kp = kp;
            this.ki = ki;
        }

        public double Step(double error, double dt)
        {
            integral += error * dt;
            return Math.Clamp((kp * error) + (ki * integral), -10, 10);
        }
    }
}

[Problem]
public partial class PipeChoice
{
    private static readonly Pipe[] Pipes =
        [new("DN50", 0.0525, 18), new("DN80", 0.0779, 29), new("DN100", 0.1023, 41), new("DN150", 0.1541, 70)];

    [Variable(From = nameof(Pipes))] public Pipe[] Runs { get; set; } = [Pipes[0], Pipes[0]];

    [Objective] public double Cost => (300 * Runs[0].Price) + (120 * Runs[1].Price);
    [Constraint(AtMost = 12)] public double HeadLoss => Loss(Runs[0], 300, 0.012) + Loss(Runs[1], 120, 0.005);

    private static double Loss(Pipe pipe, double length, double flow)
    {
        var speed = flow / (Math.PI * pipe.Bore * pipe.Bore / 4);
        Colebrook(speed * pipe.Bore / 1e-6, 4.5e-5 / pipe.Bore, out var friction);
        return friction * length / pipe.Bore * speed * speed / 19.62;
    }

    private static void Colebrook(double reynolds, double roughness, out double friction)
    {
        friction = 0.02;
        for (var pass = 0; pass < 30; pass++)
        {
            var next = Math.Pow(-2 * Math.Log10((roughness / 3.7) + (2.51 / (reynolds * Math.Sqrt(friction)))), -2);
            var isSettled = Math.Abs(next - friction) < 1e-10;
            friction = next;
            if (isSettled)
            {
                break;
            }
        }
    }

    public record Pipe(string Name, double Bore, double Price);
}

[Problem]
public partial class Projectile
{
    [Variable(10, 80)] public double Angle { get; set; }

    [Objective(Goal.Maximize)]
    public double Range()
    {
        double x = 0, y = 0, vx = 40 * Math.Cos(Angle * Math.PI / 180), vy = 40 * Math.Sin(Angle * Math.PI / 180);
        while (true)
        {
            var drag = 0.005 * Math.Sqrt((vx * vx) + (vy * vy));
            vx -= 0.01 * drag * vx;
            vy -= 0.01 * (9.81 + (drag * vy));
            if (y + (0.01 * vy) < 0)
            {
                return x - (y * vx / vy);
            }

            x += 0.01 * vx;
            y += 0.01 * vy;
        }
    }
}

[Problem]
public partial class HeatedPlate
{
    [Variable(0, 50)] public double[,] Heat { get; set; } = new double[2, 2];

    [Objective] public double Energy => Heat.Cast<double>().Sum(q => q * q);
    [Constraint(AtLeast = 10)] public double Corner => Temperatures()[1][1];

    private double[][] Temperatures()
    {
        var t = Enumerable.Range(0, 4).Select(_ => new double[4]).ToArray();
        for (var sweep = 0; sweep < 20; sweep++)
        {
            var old = Array.ConvertAll(t, row => (double[])row.Clone());
            for (var i = 1; i <= 2; i++)
            {
                for (var j = 1; j <= 2; j++)
                {
                    t[i][j] = (old[i - 1][j] + old[i + 1][j] + old[i][j - 1] + old[i][j + 1] + Heat[i - 1, j - 1]) / 4;
                }
            }
        }

        return t;
    }
}

[Problem]
public partial class AntennaTaper
{
    [Variable(0, 1, Count = 3)] public double[] Taper { get; set; }

    [Objective] public double SideLobes => Enumerable.Range(30, 61).Sum(degree => Math.Pow(Pattern(degree) / Pattern(0), 2));

    private double Pattern(int degree)
    {
        ReadOnlySpan<double> weights = stackalloc double[] { Taper[0], Taper[1], Taper[2], 1, Taper[2], Taper[1], Taper[0] };
        var sum = Complex.Zero;
        for (var n = 0; n < weights.Length; n++)
        {
            sum += Complex.FromPolarCoordinates(weights[n], n * Math.PI * Math.Sin(degree * Math.PI / 180));
        }

        return Complex.Abs(sum);
    }
}

[Problem]
public partial class ResistorNetwork
{
    [Variable(Values = [100, 220, 330, 470, 680, 1000], Count = 3)] public double[] Ohms { get; set; }

    [Objective]
    public double Miss => Math.Abs(Of(new Series(new Leaf(Ohms[0]), new Shunt(new Leaf(Ohms[1]), new Leaf(Ohms[2])))) - 777);

    private static double Of(Net net) => net switch
    {
        Leaf leaf => leaf.Ohms,
        Series(var a, var b) => Of(a) + Of(b),
        Shunt { First: var a, Second: var b } => 1 / ((1 / Of(a)) + (1 / Of(b))),
        _ => throw new ArgumentException("Unknown part.", nameof(net)),
    };

    private abstract record Net;
    private sealed record Leaf(double Ohms) : Net;
    private sealed record Series(Net First, Net Second) : Net;
    private sealed record Shunt(Net First, Net Second) : Net;
}

public record Flux(double Flow, double Temperature)
{
    public Flux HeatedBy(double kilowatts) => this with { Temperature = Temperature + (kilowatts / (4.18 * Flow)) };
}

public static class StreamExtensions
{
    public static Flux Mixed(this IEnumerable<Flux> streams) =>
        streams.Aggregate((a, b) => new(a.Flow + b.Flow, ((a.Flow * a.Temperature) + (b.Flow * b.Temperature)) / (a.Flow + b.Flow)));
}

[Problem]
public partial class BypassHeater
{
    [Variable(0.1, 0.9)] public double Split { get; set; }
    [Variable(Min = 0)] public double Duty { get; set; } = 100;

    public double? Ceiling { get; init; } = 90;

    [Objective] public double Cost => Duty + (300 * Split);
    [Constraint(AtLeast = 50)] public double Outlet => new[] { Hot, new Flux(2 * (1 - Split), 20) }.Mixed().Temperature;
    [Constraint] public bool NoBoiling => Hot.Temperature <= (Ceiling ?? 100);

    private Flux Hot => new Flux(2 * Split, 20).HeatedBy(Duty);
}
