"""The latent spaces on which the paper compares itself with its rivals."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from sklearn.neighbors import NearestNeighbors

import shapes
from bench import Bench, Run
from networks import dense, export

SAMPLES = 6000
DECODER_SIZES = (2, 32, 32, 3)


@dataclass
class LatentSpace:
    """Codes, a table of them with their positions as ids, our model, and any decoder."""

    codes: np.ndarray
    table: Path
    model: Run
    decoder: Path | None = None

    @property
    def radius(self) -> float:
        """The RMS radius."""
        return float(np.sqrt(self.codes.var(0).sum()))

    def strays(self, paths: np.ndarray) -> np.ndarray:
        """Each path's greatest distance from the nearest code, between its nodes too, over the RMS radius."""
        shares = np.linspace(0, 1, 128 // (paths.shape[1] - 1) + 1)[:, None]
        points = paths[:, :-1, None] * (1 - shares) + paths[:, 1:, None] * shares
        distances = NearestNeighbors(n_neighbors=1).fit(self.codes).kneighbors(points.reshape(-1, paths.shape[2]))[0]
        return np.asarray(distances.reshape(len(paths), -1).max(1) / self.radius)

    def mean(self) -> torch.nn.Module:
        """The decoder in PyTorch. Without one, a code stands for itself."""
        if self.decoder is None:
            return torch.nn.Identity()
        network = dense(*DECODER_SIZES)
        network.load_state_dict(torch.load(self.decoder.with_suffix(".weights")))
        return network.requires_grad_(False)


def trained(bench: Bench, name: str, codes: np.ndarray, decoder: Path | None = None) -> LatentSpace:
    table = bench.folder / f"{name}.csv"
    shapes.write_points(table, codes)
    run = bench.kept(f"{name}-model", "train", "--input", table)
    return LatentSpace(codes, table, run, decoder)


def half_circle(bench: Bench) -> LatentSpace:
    """Of radius 1, with noise of 0.05."""
    random = np.random.default_rng(0)
    angles = random.uniform(0, np.pi, SAMPLES)
    points = np.stack([np.cos(angles), np.sin(angles)], 1) + random.normal(0, 0.05, (SAMPLES, 2))
    return trained(bench, "half-circle", points)


def surface_with_hole(bench: Bench) -> LatentSpace:
    """The codes of a VAE, for a wavy ring with the radii 0.5 and 1.3."""
    codes, file = bench.folder / "hole-codes.npy", bench.folder / "hole-decoder.onnx"
    if not codes.exists():
        torch.manual_seed(0)
        radii, angles = torch.empty(SAMPLES).uniform_(0.5**2, 1.3**2).sqrt(), 2 * np.pi * torch.rand(SAMPLES)
        x, y = radii * angles.cos(), radii * angles.sin()
        points = torch.stack([x, y, 0.3 * (2 * x).sin()], 1) + 0.01 * torch.randn(SAMPLES, 3)
        encoder, decoder = dense(3, 32, 32, 4), dense(*DECODER_SIZES)
        adam = torch.optim.Adam([*encoder.parameters(), *decoder.parameters()], 3e-3)
        for _ in range(3000):
            batch = points[torch.randint(SAMPLES, (128,))]
            mean, log_variance = encoder(batch).chunk(2, 1)
            miss = decoder(mean + (log_variance / 2).exp() * torch.randn_like(mean)) - batch
            adam.zero_grad()
            ((miss / 0.05).square().sum() + (mean**2 + log_variance.exp() - log_variance).sum()).backward()
            adam.step()
        export(decoder, file, codes=torch.zeros(2, 2))
        torch.save(decoder.state_dict(), file.with_suffix(".weights"))
        np.save(codes, encoder(points)[:, :2].detach().numpy())
    return trained(bench, "hole", np.load(codes), file)


def rotating_object(bench: Bench) -> LatentSpace:
    """The nearly isometric codes of `example object`."""
    example = bench.kept("object", "example", "object", "--pairs", "random:10").output
    codes, table = Run(0, example / "points", {}).column("z", "id"), bench.folder / "object.csv"
    shapes.write_points(table, codes)
    return LatentSpace(
        codes, table, Run(0, example / "model", json.loads((example / "model/_geodesic.json").read_text()))
    )


SPACES = {"half circle": half_circle, "surface with a hole": surface_with_hole, "rotating object": rotating_object}
