i "Tone" 0 0.25 0.5
