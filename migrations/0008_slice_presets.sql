CREATE TABLE slice_presets (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    -- printer, material or quality.
    kind     TEXT NOT NULL,
    name     TEXT NOT NULL COLLATE NOCASE UNIQUE,
    -- A JSON object of the settings of slice.
    settings TEXT NOT NULL
) STRICT;

INSERT INTO slice_presets (kind, name, settings) VALUES
    ('printer', 'Bowden', '{"retract_dist": 5, "retract_speed": 45, "travel_rate_xy": 150}'),
    ('printer', 'Direct drive', '{"retract_dist": 0.8, "retract_speed": 35, "travel_rate_xy": 150}'),
    ('material', 'PLA', '{"filament_type": "PLA", "bed_temp": 60, "cool_fan_speed_min": 100}'),
    ('material', 'PETG', '{"filament_type": "PETG"}'),
    ('material', 'ABS', '{"filament_type": "ABS", "cool_fan_speed_min": 0, "bridge_fan_speed": 40}'),
    ('material', 'TPU', '{"filament_type": "TPU"}'),
    ('quality', 'Draft', '{"layer_height": 0.28, "infill_density": 15, "infill_type": "Lines"}'),
    ('quality', 'Normal', '{"top_layers": 4, "bottom_layers": 4, "infill_density": 20, "outer_shell_speed": 35, "top_speed": 40}'),
    ('quality', 'Fine', '{"layer_height": 0.12, "first_layer_height": 0.2, "top_layers": 7, "bottom_layers": 6, "infill_density": 20, "outer_shell_speed": 25, "top_speed": 30}'),
    ('quality', 'Strong', '{"shell_count": 4, "top_layers": 5, "bottom_layers": 5, "infill_density": 40, "infill_type": "Gyroid", "outer_shell_speed": 35}');
